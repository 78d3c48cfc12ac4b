// The benchmark prints Markdown tables.

export const figure = (value: number): string => value.toLocaleString("en", { maximumSignificantDigits: 3 });

export const printRow = (cells: readonly string[]): void => console.log(`| ${cells.join(" | ")} |`);

export function printHead(titles: readonly string[]): void {
  printRow(titles);
  printRow(titles.map(() => "---"));
}
