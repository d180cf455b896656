/**
 * The trust list: one file for each project, so that two runs in different projects never collide.
 * Requests that were refused are noted in the cache in the same format, for `pylair trust` to offer.
 */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { writeFileAtomic } from "../atomic-write.ts";
import { digest } from "../digest.ts";
import { realPath } from "../paths.ts";
import { cacheFolder, stateFolder, type Variables } from "../xdg.ts";
import type { TrustRequest } from "./request.ts";

const FORMAT = 1;

const listSchema = v.object({
  format: v.literal(FORMAT),
  requests: v.array(v.object({ subject: v.string(), detail: v.string(), fingerprint: v.string() })),
});

export const trustFolder = (env?: Variables): string => join(stateFolder(env), "trust");

const fileName = (root: string): string => `${digest(realPath(root)).slice(0, 32)}.json`;
const grantedFile = (root: string, env?: Variables): string => join(trustFolder(env), fileName(root));
const refusedFile = (root: string, env?: Variables): string =>
  join(cacheFolder(env), "refused", fileName(root));

/** Undefined if the file is damaged or of a later format. */
function read(file: string): TrustRequest[] | undefined {
  try {
    return existsSync(file) ? v.parse(listSchema, JSON.parse(readFileSync(file, "utf8"))).requests : [];
  } catch {
    return undefined;
  }
}

function write(file: string, root: string, requests: readonly TrustRequest[], durable: boolean): void {
  const text = JSON.stringify({ format: FORMAT, root: realPath(root), requests }, null, 2);
  writeFileAtomic(file, `${text}\n`, { mode: 0o600, durable });
}

function readForChange(file: string): TrustRequest[] {
  const requests = read(file);
  if (requests) return requests;
  throw new Error(
    `${file} is damaged or was written by a newer pylair. It is unchanged: move it away first.`,
  );
}

/** What the user has allowed in a project. A list that cannot be read allows nothing. */
export const grantedTrust = (root: string, env?: Variables): TrustRequest[] =>
  read(grantedFile(root, env)) ?? [];

/** Allows these requests, each in place of an earlier one with the same subject. */
export function grantTrust(root: string, requests: readonly TrustRequest[], env?: Variables): void {
  const file = grantedFile(root, env);
  write(file, root, latestBySubject([...readForChange(file), ...requests]), true);
  rmSync(refusedFile(root, env), { force: true });
}

/** Takes back all that was allowed in a project, and returns it. */
export function revokeTrust(root: string, env?: Variables): TrustRequest[] {
  const file = grantedFile(root, env);
  const requests = readForChange(file);
  rmSync(file, { force: true });
  return requests;
}

export const refusedEarlier = (root: string, env: Variables): TrustRequest[] =>
  read(refusedFile(root, env)) ?? [];

export function noteRefusal(root: string, request: TrustRequest, env: Variables): void {
  const noted = refusedEarlier(root, env);
  if (noted.some(({ fingerprint }) => fingerprint === request.fingerprint)) return;
  try {
    write(refusedFile(root, env), root, latestBySubject([...noted, request]), false);
  } catch {
    // Without a cache, `pylair trust` still offers all that it can find by itself.
  }
}

export function latestBySubject(requests: readonly TrustRequest[]): TrustRequest[] {
  return [...new Map(requests.map((request) => [request.subject, request])).values()];
}
