import { type Api, operationsOf, shapesOf } from "../model/api.js";
import type { Diagnostics } from "../model/diagnostic.js";
import type { CtrlOptions } from "../model/options.js";
import type { TagUses } from "../model/tag-uses.js";
import { fieldsAmong, walkShapes } from "../model/walk.js";
import { checkHandlerClashes } from "./clashes.js";
import { checkForeignTags } from "./foreign-tags.js";
import { checkMessages, checkUnusedPlaces } from "./messages.js";
import { checkPaths } from "./routes.js";
import { checkRuleReferences, checkRules } from "./rules.js";
import { checkNoClasses, checkShapes } from "./shapes.js";
import { checkStreams } from "./streams.js";
import { checkUnions } from "./unions.js";

/** Returns the API as it can be served. */
export async function checkApi(
  api: Api,
  options: CtrlOptions,
  tags: TagUses,
  diagnostics: Diagnostics,
): Promise<Api> {
  const { modules, types } = api;
  const operations = operationsOf(modules).map(({ operation }) => operation);
  const everything = walkShapes(operations.flatMap(shapesOf), types);
  const requests = walkShapes(
    operations.map(({ req }) => req.shape),
    types,
  );

  for (const module of modules) checkHandlerClashes(module, diagnostics);
  const malformed = checkPaths(operations, diagnostics);
  for (const operation of operations) {
    checkMessages(operation, !malformed.has(operation), types, diagnostics);
  }
  checkUnusedPlaces(everything, operations, types, tags);
  checkShapes(everything, types, diagnostics);
  checkNoClasses(requests, types, diagnostics);
  checkStreams(everything, operations, types, diagnostics);
  checkUnions(everything, types, diagnostics);
  checkRules(everything, types, options.rules, diagnostics);
  checkRuleReferences(requests, types, diagnostics);
  checkForeignTags(requests, types, diagnostics);

  const defaulted = fieldsAmong(requests.filter(({ field }) => field?.notes?.default));
  if (defaulted.size === 0) return api;
  // This check runs the server's own binder, which most runs can do without loading.
  const { checkDefaults } = await import("./defaults.js");
  return { modules, types: checkDefaults(defaulted, types, diagnostics) };
}
