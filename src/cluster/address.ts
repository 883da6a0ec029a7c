import { BimacroError, messageOf } from "../support/errors.js";
import { badOption } from "../support/options.js";

/** Where a Redis server is, and how to log in to it. */
export interface Address {
  host: string;
  port: number;
  db: number;
  username: string | undefined;
  password: string | undefined;
  tls: { servername?: string } | undefined;
  /** For messages: the URL without its user and password. */
  label: string;
}

const DEFAULT_PORT = 6379;

/** Reads a Redis URL. No message repeats the URL, which may hold a password. */
export function parseAddress(url: string): Address {
  const wrong = badOption(
    "the Redis URL must look like redis://:PASSWORD@HOST:PORT/DB or rediss://…, with special characters percent-encoded",
  );
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(url.trim());
    if (!/^rediss?:$/.test(protocol) || hostname === "" || !/^\/?\d*$/.test(pathname) || search + hash !== "")
      throw wrong;
    const host = hostname.replace(/^\[|\]$/g, "");
    return {
      host,
      port: port === "" ? DEFAULT_PORT : Number(port),
      db: Number(pathname.slice(1)),
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || undefined,
      tls: protocol === "rediss:" ? (/^[\d.]+$|:/.test(host) ? {} : { servername: host }) : undefined,
      label: `${protocol}//${hostname}:${port || DEFAULT_PORT}`,
    };
  } catch {
    throw wrong;
  }
}

/** A fault of Redis in our words. The cause is left out, since ioredis attaches the arguments of AUTH to it. */
export function redisFault(address: Address, error: unknown): BimacroError {
  if (error instanceof BimacroError) return error;
  const said = messageOf(error) || String((error as NodeJS.ErrnoException).code);
  const message = address.password === undefined ? said : said.replaceAll(address.password, "***");
  if (/WRONGPASS|invalid password/i.test(said)) return clusterFault(`Redis at ${address.label} refuses the password`);
  if (/NOAUTH/.test(said)) return clusterFault(`Redis at ${address.label} needs a password`);
  return clusterFault(
    `cannot use Redis at ${address.label}: ${/ECONNREFUSED/.test(said) ? "the connection was refused" : message}`,
  );
}

export function clusterFault(message: string): BimacroError {
  return new BimacroError("CLUSTER_FAILED", message);
}
