/** Under Bun and Deno, the hooks by which a check follows a subject's work are missing or do nothing. */
export function runtimeMistakes({ bun, deno }: NodeJS.Dict<string> = process.versions): string[] {
  const other = bun ? 'Bun' : deno && 'Deno';
  return other ? [`panic-check needs Node.js, and this is ${other}. Run it with: npx panic-check`] : [];
}
