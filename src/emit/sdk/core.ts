// The SDK's client: plain TypeScript that is copied, not rendered. Its wire code is the very
// source that the server runs, so the two cannot come to disagree.
import { basename, join, posix } from "node:path";
import type { Draft } from "../../model/output.js";
import { type RenderContext, originFor } from "../context.js";
import { packagedText } from "../compile-template.js";

export const CORE_FOLDER = "core";

const ENTRY = "templates/sdk/client.ts";
const RELATIVE_IMPORT = /(?<= from ")(\.[^"]+)\.js(?=";)/g;

export function corePath(sdkPath: string, name: string): string {
  return join(sdkPath, CORE_FOLDER, name);
}

/** The client and all that it imports, side by side in one folder. */
export function emitCore(sdkPath: string, { options, extensionFor }: RenderContext): Draft[] {
  const drafts: Draft[] = [];
  const sources = new Set([ENTRY]);
  for (const source of sources) {
    const path = corePath(sdkPath, basename(source));
    const code = packagedText(source).replace(RELATIVE_IMPORT, (_, stem: string) => {
      sources.add(posix.join(posix.dirname(source), `${stem}.ts`));
      return `./${posix.basename(stem)}${extensionFor(path)}`;
    });
    drafts.push({
      kind: "generated",
      path,
      code,
      origin: originFor(options, "sdk"),
      template: undefined,
    });
  }
  return drafts;
}
