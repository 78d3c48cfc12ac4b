// Names and messages are users' text. Each view passes them through one of these, so that they stay text.

// Control characters but for tab and line feed, those that reorder text, and what is not a character at all.
const unprintable = /[^\P{Cc}\t\n]|[\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Spells out, as `\u001b`, what a terminal would obey and XML cannot hold. */
export function printable(text: string): string {
  return text.replace(unprintable, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Printable, and on one line. */
export function oneLine(text: string): string {
  return printable(text).replaceAll("\n", "\\n").replaceAll("\t", "\\t");
}

/** For HTML and XML, between tags or in a quoted attribute. */
export function markup(text: string): string {
  return printable(text).replace(/[&<>"'\t\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** For a line or a table cell of Markdown. References are used since no dialect reads them as syntax. */
export function markdownText(text: string): string {
  const syntax = /[\\`*[\]<>&|~#$@!]|(?<![a-z\d])_|_(?![a-z\d])|:(?! )|(?<=www|^\d+)\.|(?<=^\d+)\)|^[-+=\s]|\s$/gi;
  return oneLine(text).replace(syntax, (character) => `&#${character.charCodeAt(0)};`);
}

/** A Markdown code block that nothing in it can close. */
export function markdownBlock(text: string, language = ""): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${printable(text)}\n${fence}`;
}
