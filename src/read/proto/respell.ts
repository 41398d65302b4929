import type { Token } from "./tokens.js";

/** Puts in protobufjs's words what protoc also takes in others: `0X1F`, `<a: 1.5f>`, a lone `;`. */
export function respell(tokens: readonly Token[]): Token[] {
  let depthInValue = 0;
  return tokens.flatMap((token, at) => {
    const previous = tokens[at - 1]?.text ?? ";";
    if (depthInValue === 0 && !(token.text === "{" && previous === "=")) {
      if (token.text === ";" && (previous === ";" || previous === "{")) return [];
      return /^-?0X/.test(token.text) ? { ...token, text: token.text.toLowerCase() } : token;
    }
    // No number inside an option's value has any effect here.
    const text = token.text
      .replace(/^<$/, "{")
      .replace(/^>$/, "}")
      .replace(/^(?:-|\.?\d).+/, "0");
    if (text === "{") depthInValue++;
    if (text === "}") depthInValue--;
    return { ...token, text };
  });
}
