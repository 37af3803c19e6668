import type * as Bull from "bullmq";
import type { Redis } from "ioredis";
import { InputError } from "../../core/errors.js";
import { ExecutorError } from "../errors.js";

const RETRY_MS = 500;

export const PREFIX = "quasinorm";

export function within<T>(seconds: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${seconds} s`)), 1000 * seconds);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

/** No error may repeat the URL. A raw / ? or # in a password would pass its start off as the host and port. */
function parse(url: string): URL {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (
    !parsed?.hostname ||
    !/^rediss?:$/.test(parsed.protocol) ||
    !/^\/?\d*$/.test(parsed.pathname) ||
    /[?#]/.test(url) ||
    !isDecodable(url)
  ) {
    throw new InputError(
      "redis",
      "must be a URL such as redis://host:6379 or rediss://user:password@host:6380/0, with no query, and with special characters in the password percent-encoded",
    );
  }
  return parsed;
}

/** What to say of a server that drops keys when it is full; nothing if it does not, or will not tell. */
export async function evictionWarning(client: Redis, seconds: number): Promise<string | undefined> {
  const memory = await within(seconds, client.info("memory")).catch(() => "");
  const policy = /^maxmemory_policy:(\S+)/m.exec(memory)?.[1];
  if (!policy || policy === "noeviction") return undefined;
  return `maxmemory-policy is ${policy}, so Redis evicts tasks and results when it is full; set it to noeviction`;
}

/** One Redis server, and every connection made to it. */
export class Server {
  private readonly clients = new Set<Redis>();

  private constructor(
    readonly name: string,
    readonly bull: typeof Bull,
    private readonly make: () => Redis,
  ) {}

  /** BullMQ and ioredis are optional, so they load here. */
  static async at(url: string): Promise<Server> {
    // ioredis would take REDISS:// for plain text, so it gets the normal form.
    const { href, protocol, host, pathname } = parse(url);
    const [bull, ioredis] = await Promise.all([import("bullmq"), import("ioredis")]).catch(() => {
      throw new ExecutorError("redis", "needs two more packages: npm install bullmq ioredis");
    });
    return new Server(
      `${protocol}//${host}${pathname}`,
      bull,
      () =>
        new ioredis.Redis(href, {
          lazyConnect: true,
          maxRetriesPerRequest: null,
          retryStrategy: () => RETRY_MS,
        }),
    );
  }

  /** A connection that is up, and that reconnects by itself from then on. */
  async connect(seconds: number): Promise<Redis> {
    const client = this.make();
    this.clients.add(client);
    const refused = new Promise<never>((_, reject) => client.on("error", reject));
    try {
      await within(seconds, Promise.race([refused, client.connect().then(() => client.ping())]));
      return client;
    } catch (error) {
      this.disconnect();
      const { message, code } = error as NodeJS.ErrnoException;
      throw new ExecutorError("redis", `cannot connect to ${this.name}: ${message || code}`);
    }
  }

  disconnect(): void {
    for (const client of this.clients) client.disconnect();
    this.clients.clear();
  }
}
