// The one thing in gfgen's output that the two printers disagree on. Where a union would fit on a
// line of its own, Prettier puts it there, and oxfmt puts a member on each line.

const MEMBER_A_LINE = /\n(?:[ \t]*\| .*[^{[(<\s]\r?\n){2,}/g;

/** From oxfmt's text to Prettier's. Undefined if only Prettier can tell. */
export function withUnionsJoined(code: string, printWidth: number): string | undefined {
  if (!code.includes("| ")) return code;
  let isSure = true;
  const result = code.replace(MEMBER_A_LINE, (union: string, at: number) => {
    const [, indent = "", members = "", lineEnd = ""] =
      /^\n(\s*)\| (.*?)(\r?\n)$/s.exec(union) ?? [];
    const line = indent + members.replace(/\r?\n[ \t]*/g, " ");
    if (line.length > printWidth) return union;
    // Tabs and wide characters are not one column each, and more of the type may be on other lines.
    isSure &&= /^[ -~]*;$/.test(line) && /[:=]\r?$/.test(code.slice(at - 2, at));
    return `\n${line}${lineEnd}`;
  });
  return isSure ? result : undefined;
}
