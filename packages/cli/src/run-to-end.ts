export const EXIT_FAILURE = 2;

/** Lets a command end the process as every command does. */
export function runToEnd(work: Promise<unknown>): void {
  // A reader that stops early, such as `head`, is no failure.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
    process.exit();
  });
  work.catch((error: unknown) => {
    process.stderr.write(`pylair: ${error instanceof Error ? error.message : String(error)}\n`);
    process.exitCode = EXIT_FAILURE;
  });
}
