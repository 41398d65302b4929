// What a file does to the types of other files, which need not import it. This is read from the
// text alone, since it is asked of every file in a project, and by runs that load no parser. It may
// find too much, as in a comment. That only sends a type to the checker, which has the last word.

export interface GlobalEffects {
  /** Each `declare module "…"` and `declare global`. */
  readonly blocks: readonly DeclareBlock[];
  /** Each `import "…"` and `/// <reference … />`, whose target may have effects of its own. */
  readonly imports: readonly string[];
  /** A file with no import and no export declares a module, where another would add to it. */
  readonly isScript: boolean;
}

export interface DeclareBlock {
  /** Undefined for `declare global`. */
  readonly specifier?: string | undefined;
  /** What it declares, less what is inside a namespace. */
  readonly names: readonly string[];
}

const HINT = /declare\s+(?:module|global)|import\s*(?:type\s*)?(?:\{\s*\}|["'])|<reference\s/;
const BLOCK = /\bdeclare\s+(?:module\s*["']([^"'\n]+)["']|global)\s*\{/g;
const BLOCK_TOKEN =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[{}]|\b(?:interface|(?:const\s+)?enum|namespace|class|type|const|let|var)\s+([\p{ID_Continue}$]+)/gu;
const EFFECT_IMPORT =
  /(?:^|;)[ \t]*import\s*(?:(?:type\s*)?\{\s*\}\s*from\s*)?["']([^"'\n]+)["']/gm;
const ANY_IMPORT = /\b(?:from\s*|(?:import|require)\s*(?:\(\s*)?)["']([^"'\n]+)["']/g;
const REFERENCE = /^\/\/\/\s*<reference\s+(path|types)\s*=\s*["']([^"'\n]+)["']/gm;
const ASSET = /\.(?:css|less|s[ac]ss|styl|svg)$/;

/** A quick test, which is true of every file that has effects. */
export function mayHaveEffects(text: string): boolean {
  return HINT.test(text);
}

/** Such a file may declare globals without saying so. */
export function isDeclarationFile(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path);
}

export const NO_EFFECTS: GlobalEffects = { blocks: [], imports: [], isScript: false };

export function globalEffectsOf(text: string): GlobalEffects {
  if (!mayHaveEffects(text)) return NO_EFFECTS;
  const blocks: DeclareBlock[] = [];
  let outside = "";
  let end = 0;
  for (const { 0: opening, 1: specifier, index } of text.matchAll(BLOCK)) {
    if (index < end || isCommentedOut(text, index)) continue;
    const body = readBlock(text, index + opening.length);
    blocks.push({ specifier, names: body.names });
    outside += text.slice(end, index);
    end = body.end;
  }
  const imports = specifiersIn(text, EFFECT_IMPORT);
  if (blocks.length + imports.length === 0) return NO_EFFECTS;
  const isScript = !/(?:^|;)[ \t]*(?:import|export)\b(?!\s*[(.:])/m.test(outside + text.slice(end));
  return { blocks, imports, isScript };
}

/** Every specifier that a file imports or refers to. */
export function importsIn(text: string): string[] {
  return specifiersIn(text, ANY_IMPORT);
}

function specifiersIn(text: string, pattern: RegExp): string[] {
  const imported = Array.from(text.matchAll(pattern), ([, specifier = ""]) => specifier);
  const references = text.includes("<reference") ? text.matchAll(REFERENCE) : [];
  const referred = Array.from(references, ([, kind, target = ""]) =>
    kind === "path" ? `./${target}` : target,
  );
  return [...imported, ...referred].filter((specifier) => !ASSET.test(specifier));
}

/** The usual ways. A block in a comment may have no end, and would hide those after it. */
function isCommentedOut(text: string, index: number): boolean {
  return /^\s*(?:\/\/|\*(?!\/))/.test(text.slice(text.lastIndexOf("\n", index) + 1, index));
}

/** `start` is just inside the opening brace. */
function readBlock(text: string, start: number): { names: string[]; end: number } {
  const names = new Set<string>();
  let depth = 1;
  BLOCK_TOKEN.lastIndex = start;
  for (let token = BLOCK_TOKEN.exec(text); token; token = BLOCK_TOKEN.exec(text)) {
    if (token[1] && depth === 1) names.add(token[1]);
    if (token[0] === "{") depth++;
    if (token[0] === "}" && --depth === 0) break;
  }
  return { names: [...names], end: depth === 0 ? BLOCK_TOKEN.lastIndex : text.length };
}
