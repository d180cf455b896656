/** Cuts a byte stream into the messages of LSP's base protocol. */

/** Room for the longest source that the parser takes, with JSON's escapes. */
export const MAX_MESSAGE_BYTES = 64 * 2 ** 20;
const MAX_HEADER_BYTES = 8192;
const HEADER_END = "\r\n\r\n";
const CONTENT_LENGTH = /content-length:[ \t]*(\d+)[ \t]*(?:\r\n|$)/i;

export interface FrameListener {
  message(json: string): void;
  /** Something was skipped. Reading goes on with the next header. */
  fault(reason: string): void;
}

export const frame = (json: string): string =>
  `Content-Length: ${Buffer.byteLength(json)}${HEADER_END}${json}`;

export class FrameReader {
  readonly #listener: FrameListener;
  /** What has come so far of the current header, and the pieces of the current body. */
  #header: Buffer = Buffer.alloc(0);
  #body: Buffer[] | undefined;
  #missing = 0;

  constructor(listener: FrameListener) {
    this.#listener = listener;
  }

  push(chunk: Buffer): void {
    for (let rest = chunk; rest.length > 0; ) {
      rest = this.#missing > 0 ? this.#readBody(rest) : this.#readHeader(rest);
    }
  }

  #readHeader(chunk: Buffer): Buffer {
    const bytes = this.#header.length === 0 ? chunk : Buffer.concat([this.#header, chunk]);
    const end = bytes.indexOf(HEADER_END);
    this.#header = end < 0 ? bytes.subarray(-MAX_HEADER_BYTES) : Buffer.alloc(0);
    if (end < 0) return Buffer.alloc(0);

    // The field is looked for anywhere, so that what is left of a broken message does not hide the next one.
    const length = CONTENT_LENGTH.exec(
      bytes.toString("latin1", Math.max(0, end - MAX_HEADER_BYTES), end),
    )?.[1];
    this.#missing = Number(length ?? 0);
    this.#body = this.#missing > MAX_MESSAGE_BYTES ? undefined : [];
    if (this.#missing === 0) this.#listener.fault("a message needs a Content-Length above 0");
    if (!this.#body) this.#listener.fault(`a message may be ${MAX_MESSAGE_BYTES / 2 ** 20} MiB at most`);
    return bytes.subarray(end + HEADER_END.length);
  }

  #readBody(chunk: Buffer): Buffer {
    const piece = chunk.subarray(0, this.#missing);
    this.#missing -= piece.length;
    this.#body?.push(piece);
    if (this.#missing === 0 && this.#body) {
      const body = this.#body.length === 1 ? piece : Buffer.concat(this.#body);
      this.#body = undefined;
      this.#listener.message(body.toString());
    }
    return chunk.subarray(piece.length);
  }
}
