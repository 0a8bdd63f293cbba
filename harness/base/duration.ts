/** Such as `40 ms`, `1.5 s` or `17 min`. */
export function duration(milliseconds: number): string {
  if (milliseconds < 1000) return `${milliseconds} ms`;
  const [unit, name] =
    milliseconds < 120_000 ? [1000, 's'] : milliseconds < 7_200_000 ? [60_000, 'min'] : [3_600_000, 'h'];
  return `${Number((milliseconds / unit).toFixed(1))} ${name}`;
}
