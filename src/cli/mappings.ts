// `typeMapping` and `fieldMapping`, from a flag or from the config.
import type { Problem } from "../model/diagnostic.js";
import type { Mapping } from "../model/table-options.js";
import { isDictionary } from "../runtime/wire/objects.js";

/** `value` is a type, or a map with one. */
export function mappingOf(key: string, value: unknown, at: Mapping["at"]): Mapping | Problem {
  const {
    type,
    import: from,
    json = false,
    ...others
  } = isDictionary(value) ? value : { type: value };
  const isSound =
    typeof type === "string" &&
    type.trim() !== "" &&
    typeof (from ?? "") === "string" &&
    typeof json === "boolean";
  if (isSound && Object.keys(others).length === 0) {
    return { key, type, import: (from as string | undefined) || undefined, json, at };
  }
  return {
    message: `the mapping of ${key} is neither a type nor a map of type, import and json`,
    help: 'put a type in quotes, as in `users.tags: "string[]"`',
  };
}

/** Takes `key=type`, or GoFrame's JSON. */
export function mappingsInFlag(text: string): (Mapping | Problem)[] {
  const [, key, type] = /^([^={]+)=(.*)$/s.exec(text) ?? [];
  if (key) return [mappingOf(key.trim(), type, undefined)];
  try {
    const json: unknown = JSON.parse(text);
    if (isDictionary(json)) {
      return Object.entries(json).map(([name, value]) => mappingOf(name, value, undefined));
    }
  } catch {
    // Told below.
  }
  return [{ message: "it takes key=type, or a JSON object", help: "" }];
}
