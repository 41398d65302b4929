/** In a link, a query, or a line of the config. */
const PASSWORDS =
  /(?<=\w:\/\/[^:@\s]*:).*(?=@)|(?<=\w:[^:\s]*:)(?!\/\/).*(?=@)|(?<=\w:)(?![\s/]).*(?=@\w+\()|(?<=\bpass(?:word)?["']?\s*[:=]\s*)\S.*/gi;

/** Each character becomes a star, so that columns stay where they are. It hides more when in doubt. */
export function withoutPasswords(text: string): string {
  return text.replace(PASSWORDS, (secret) => "*".repeat(secret.length));
}
