// Turns one of gfgen's own Handlebars templates into a plain function, which needs no runtime.
// It knows only the syntax that those templates use, and fails the build on any other. Unlike
// Handlebars, it takes an empty list for true and prints a missing value as "undefined".
import Handlebars from "handlebars";

/** The source of a function that is called as a compiled template is. */
export function templateCode(text) {
  return `(view0, { helpers }) => ${programCode(Handlebars.parse(text), 0)}`;
}

/** `depth` counts the `each` blocks around it. Each has a variable for its item. */
function programCode(program, depth) {
  const pieces = (program?.body ?? []).map((statement) => statementCode(statement, depth));
  return `(${['""', ...pieces].join(" + ")})`;
}

function statementCode(statement, depth) {
  const { type, path, params, hash, program, inverse } = statement;
  if (type === "ContentStatement") return JSON.stringify(statement.value);
  if (type === "MustacheStatement" && params.length === 0) return valueCode(path, depth);

  const [subject] = params?.map((param) => valueCode(param, depth)) ?? [];
  if (type === "MustacheStatement") {
    const named = hash.pairs.map(({ key, value }) => `${key}: ${valueCode(value, depth)}`);
    return `helpers.${path.original}(${subject}, { hash: { ${named.join(", ")} } })`;
  }
  if (type === "BlockStatement" && path.original === "if") {
    return `(${subject} ? ${programCode(program, depth)} : ${programCode(inverse, depth)})`;
  }
  if (type === "BlockStatement" && path.original === "each" && !inverse) {
    const item = programCode(program, depth + 1);
    return `${subject}.reduce((text, view${depth + 1}) => text + ${item}, "")`;
  }
  throw unknown(statement);
}

function valueCode(node, depth) {
  if (node.type === "StringLiteral") return JSON.stringify(node.value);
  if (node.type !== "PathExpression") throw unknown(node);
  if (!node.data) return [`view${depth - node.depth}`, ...node.parts].join(".");
  if (node.parts[0] === "root") return ["view0", ...node.parts.slice(1)].join(".");
  throw unknown(node);
}

function unknown({ type, loc }) {
  return new Error(`Teach .ci/template-code.js the ${type} on line ${loc.start.line}`);
}
