/** A legacy code page, from a library that this package does not depend on. */
export interface CodePage {
  encode(text: string): Uint8Array;
  decode(bytes: Uint8Array): string;
}

let source: (name: string) => CodePage | undefined = () => undefined;

/** Says where legacy code pages such as GBK come from. The adapters do this themselves. */
export function useCodePages(find: (name: string) => CodePage | undefined): void {
  source = find;
}

export const findCodePage = (name: string): CodePage | undefined => source(name);
