// The addresses that a server tells others to call.
import { networkInterfaces } from "node:os";
import { parseEndpoint } from "./registry.js";

const PRIVATE = /^(?:10\.|192\.168\.|172\.(?:1[6-9]|2\d|3[01])\.)/;

/** One with no port, or port 0, gets `port`. One with no host gets the machine's own addresses. */
export function endpointsFrom(advertised: readonly string[], port: number): string[] {
  const endpoints = advertised.flatMap((text) => {
    const [, host = "", own] = /^(.*?)(?::(\d+))?$/s.exec(text.trim()) ?? [];
    const hosts = ["", "0.0.0.0", "[::]"].includes(host) ? ownAddresses() : [host];
    const all = hosts.map((one) => `${one}:${Number(own) || port}`);
    if (all.every(parseEndpoint)) return all;
    throw new TypeError(
      `${JSON.stringify(text)} cannot be registered: give endpoints, each a host name or an IPv4 address, with or without a port`,
    );
  });
  return [...new Set(endpoints)];
}

/** As in GoFrame: the private ones, if there are any. */
function ownAddresses(): string[] {
  const all = Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === "IPv4" && !internal)
    .map(({ address }) => address);
  const choices = [all.filter((address) => PRIVATE.test(address)), all];
  return choices.find((addresses) => addresses.length > 0) ?? ["127.0.0.1"];
}
