// An instance as GoFrame stores it.
import { type Dictionary, isDictionary } from "../wire/objects.js";
import { checkName, type Instance, parseEndpoint } from "./registry.js";

export interface Entry {
  /** As `/service/default/default/demo/latest/10.0.0.5:8000`. */
  readonly key: string;
  /** The metadata, as JSON. */
  readonly value: string;
}

/** What the keys of a service's instances begin with, up to the slash before the endpoints. */
export function prefixOf(name: string): string {
  const setting = (suffix: string, usual: string): string =>
    process.env[`GF_GSVC_${suffix}`] || usual;
  const steps = [
    setting("PREFIX", "service"),
    setting("DEPLOYMENT", "default"),
    setting("NAMESPACE", "default"),
    name,
    setting("VERSION", "latest"),
  ];
  for (const step of steps) checkName(step);
  return `/${steps.join("/")}/`;
}

export function entryOf({ name, endpoints, metadata }: Instance): Entry {
  if (endpoints.length === 0 || !endpoints.every(parseEndpoint)) {
    throw new TypeError(`The endpoints of ${name} must each be host:port`);
  }
  return { key: prefixOf(name) + endpoints.join(","), value: JSON.stringify(metadata) };
}

/** Undefined for an entry that is another service's, or nobody's. */
export function instanceIn({ key, value }: Entry, name: string): Instance | undefined {
  const prefix = prefixOf(name);
  const endpoints = key.slice(prefix.length).split(",");
  const metadata = value === "" || value === "null" ? {} : objectIn(value);
  return key.startsWith(prefix) && endpoints.every(parseEndpoint) && metadata
    ? { name, endpoints, metadata }
    : undefined;
}

/** Undefined unless the text is a JSON object. */
export function objectIn(text: string): Dictionary | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isDictionary(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
