// One module's operations and schemas, as entries for the document.
import {
  type Module,
  type Operation,
  operationsOf,
  type PlacedOperation,
} from "../../model/api.js";
import { extensionsIn, listIn, tagNamed } from "../../model/candidate.js";
import { pascalCase, versionKey } from "../../model/names.js";
import { fieldForParameter } from "../../model/route.js";
import { fieldsOf, type Types, wireName } from "../../model/shape.js";
import { parameterNames, patternKey } from "../../runtime/wire/pattern.js";
import {
  componentName,
  ENTRY_DEPTH,
  type DescribedModule,
  type DescribedOperation,
} from "./described.js";
import type { Describing, Sources } from "./describing.js";
import { requestOf } from "./request.js";
import { responsesOf } from "./responses.js";
import { SchemaNames } from "./schema-names.js";
import { extensionsOf, Schemas } from "./schemas.js";

/** What `@method all` is described as. */
const USUAL_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];

interface Template {
  readonly path: string;
  readonly names: readonly string[];
}

export function describeModule(module: Module, sources: Sources): DescribedModule {
  const { types, options, printer, valueOf, diagnostics } = sources;
  const names = new SchemaNames(module, types, options);
  const describing = { ...sources, schemas: new Schemas(types, names, valueOf, diagnostics) };
  const placed = operationsOf([module]);
  const templates = new Map<string, Template>();
  const operations = placed.flatMap((one) => describeOperation(one, templates, describing));

  const schemas: [string, string][] = [];
  for (const component of names.components.values()) {
    schemas.push([
      component.name,
      printer.entry(component.name, describing.schemas.component(component), ENTRY_DEPTH),
    ]);
  }
  const schemes = placed.flatMap(({ operation: { security, docs, req } }) =>
    security.map(
      (name) => [name, tagNamed(docs.req, "security")?.position ?? req.position] as const,
    ),
  );
  return {
    module: module.path,
    operations,
    schemas,
    fullNames: [...names.components.values()].map(({ fullName }) => fullName),
    contested: [...names.contested],
    schemes: [...new Map(schemes.toReversed())].reverse(),
  };
}

function describeOperation(
  { module, version, operation }: PlacedOperation,
  templates: Map<string, Template>,
  describing: Describing,
): DescribedOperation[] {
  const { name, methods, summary, description, deprecated, security, docs } = operation;
  const { path, pathNames } = pathOf(operation, templates, describing.types);
  const idTag = tagNamed(docs.req, "operationId");
  const firstId = idTag?.value || versionKey(module.path, version.name) + name;
  const tags =
    docs.req?.tags
      .filter((tag) => tag.name === "tags")
      .flatMap(listIn)
      .filter(Boolean) ?? [];
  const givesWay = methods.includes("ALL");

  return (givesWay ? [...new Set([methods[0], ...USUAL_METHODS])] : methods).map(
    (method, index) => {
      const id = index === 0 ? firstId : firstId + pascalCase(method.toLowerCase());
      const described = {
        operationId: id,
        tags: tags.length > 0 ? [...new Set(tags)] : [module.path],
        summary: summary || undefined,
        description:
          [description, deprecated && `Deprecated: ${deprecated}`].filter(Boolean).join("\n\n") ||
          undefined,
        deprecated: deprecated !== undefined || undefined,
        security:
          security.length > 0
            ? [Object.fromEntries(security.map((one) => [componentName(one), []]))]
            : undefined,
        ...requestOf(operation, method, pathNames, describing),
        responses: responsesOf(operation, method, describing),
        ...extensionsOf(extensionsIn(docs.req)),
      };
      const entry = describing.printer.entry(method.toLowerCase(), described, ENTRY_DEPTH);
      return {
        path,
        method,
        entry,
        givesWay: (givesWay && index > 0) || undefined,
        id,
        idAt: idTag?.position,
        pathAt: pathNames.size > 0 ? operation.path.position : undefined,
      };
    },
  );
}

/** Two paths that differ only in the names of their parameters are one to OpenAPI, so the first's stand. */
function pathOf(
  { segments, req }: Operation,
  templates: Map<string, Template>,
  types: Types,
): { path: string; pathNames: Map<string, string> } {
  const own = parameterNames(segments).map((name) => {
    const field = fieldForParameter(name, fieldsOf(req.shape, types));
    return field ? wireName(field) : name;
  });
  const left = [...own];
  const spelled = segments.map((parts) =>
    parts
      .map((part) => (part.kind === "text" ? encodeURI(part.text) : `{${left.shift()}}`))
      .join(""),
  );
  const key = patternKey(segments);
  const template = templates.get(key) ?? {
    path: `/${spelled.join("/")}`,
    names: own,
  };
  templates.set(key, template);
  return {
    path: template.path,
    pathNames: new Map(own.map((name, at) => [name, template.names[at] ?? name])),
  };
}
