/** SHA-256. Loading `node:crypto` takes milliseconds that most start-ups need not pay, so it waits until here. */
export function digest(data: string | Uint8Array, encoding: "hex" | "base64url" = "hex"): string {
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(data).digest(encoding);
}
