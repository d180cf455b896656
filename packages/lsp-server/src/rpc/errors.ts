export const ErrorCode = {
  parseError: -32700,
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  internalError: -32603,
  serverNotInitialized: -32002,
  requestCancelled: -32800,
  contentModified: -32801,
  requestFailed: -32803,
} as const;

/** An expected failure, whose message is for the client. Anything else that is thrown is a bug of ours. */
export class ResponseError extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

/** The request was understood, and cannot be done for a reason that the user should read. */
export const refusal = (reason: string): ResponseError => new ResponseError(ErrorCode.requestFailed, reason);

export const invalidParams = (reason: string): ResponseError =>
  new ResponseError(ErrorCode.invalidParams, reason);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
