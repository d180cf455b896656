export function loadIconv(): {
  encodingExists(name: string): boolean;
  decode(bytes: Buffer, name: string, options: { stripBOM: boolean }): string;
  encode(text: string, name: string): Buffer;
};
