import { setTimeout as sleep } from "node:timers/promises";
import { HeadraceError } from "@headrace/core";
import { Redis, type RedisOptions } from "ioredis";

const CONNECT_MS = 4000;
const RETRY_MS = 500;
const PARTING_MS = 2000;

export interface QueueOptions {
  /** For an address that has none. */
  password?: string;
  /** Hears what an operator should know, such as that no worker is there. It never holds a password. */
  onNotice?(text: string): void;
  signal?: AbortSignal;
}

export interface Connection {
  redis: Redis;
  /** Without the user and the password. */
  address: string;
  /** An error's words without the password. The error itself may hold it, so it is never passed on. */
  explain(error: unknown): string;
}

function readAddress(text: string): RedisOptions & { address: string } {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(text);
    // An unescaped sign in a password moves a part of it into the host or the path.
    if (/^rediss?:$/.test(protocol) && hostname && /^\/?\d*$/.test(pathname) && !search && !hash) {
      const host = hostname.replace(/^\[|\]$/g, "");
      return {
        address: `${protocol}//${hostname}:${port || 6379}${pathname.length > 1 ? pathname : ""}`,
        host,
        port: Number(port || 6379),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || undefined,
        tls: protocol === "rediss:" ? { servername: /^[\d.]+$|:/.test(host) ? undefined : host } : undefined,
      };
    }
  } catch {}
  throw new HeadraceError(
    "invalid",
    "Write the queue's address as redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS. Percent-encode any sign in the password.",
  );
}

/** The first attempt is the only one. A connection that breaks later is tried again for `patience` milliseconds. */
export async function connect(url: string, options: QueueOptions, patience: number): Promise<Connection> {
  const { address, password = options.password, ...place } = readAddress(url);
  let reached = false;
  const redis = new Redis({
    ...place,
    password,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    disconnectTimeout: 100,
    commandTimeout: Number.isFinite(patience) ? 6 * patience : undefined,
    retryStrategy: (attempts) => (reached && attempts * RETRY_MS <= patience ? RETRY_MS : null),
  });
  const explain = (error: unknown): string => {
    const { message, code } = error as NodeJS.ErrnoException;
    const text = `${message || code}`.replace(/\.$/, "");
    return password ? text.replaceAll(password, "***") : text;
  };
  try {
    await new Promise((resolve, reject) => {
      redis.on("error", reject).connect().then(resolve, reject);
      options.signal?.addEventListener("abort", reject, { once: true });
      setTimeout(reject, CONNECT_MS, new Error(`no answer in ${CONNECT_MS / 1000} s`)).unref();
    });
  } catch (error) {
    redis.disconnect();
    options.signal?.throwIfAborted();
    const why = explain(error);
    throw new HeadraceError(
      "invalid",
      /WRONGPASS|NOAUTH/.test(`${error}`)
        ? `Redis at ${address} refuses the login. Check the user and the password.`
        : `Redis at ${address} cannot be reached: ${why}. Check the address, and that the server is running.`,
    );
  }
  reached = true;
  let away = false;
  const tell = (lost: boolean) => (): void => {
    if (away !== lost) options.onNotice?.(`Redis at ${address} ${lost ? "is lost. Trying again." : "is back."}`);
    away = lost;
  };
  redis.on("reconnecting", tell(true)).on("ready", tell(false));
  return { redis, address, explain };
}

/** Tidying up must neither fail nor hang when Redis is gone. */
export async function briefly(work: Promise<unknown>): Promise<void> {
  const timer = new AbortController();
  await Promise.race([work, sleep(PARTING_MS, undefined, { signal: timer.signal })]).catch(() => {});
  timer.abort();
}
