export {
  type Balancer,
  type Candidate,
  leastConnections,
  random,
  roundRobin,
  weighted,
} from "./discovery/balancers.js";
export { etcdRegistry } from "./discovery/etcd.js";
export { discoveryFetch } from "./discovery/fetch.js";
export { fileRegistry } from "./discovery/file.js";
export type { Instance, Registry } from "./discovery/registry.js";
export { zookeeperRegistry } from "./discovery/zookeeper.js";
