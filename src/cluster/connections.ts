import { Redis, type RedisOptions } from "ioredis";
import { type Address, redisFault } from "./address.js";

const CONNECT_MILLISECONDS = 4000;
const RETRY_MILLISECONDS = 300;

/** Two connections to Redis, one for commands and one for messages. Once made, they come back by themselves. */
export class RedisConnections {
  readonly address: Address;
  readonly commands: Redis;
  private readonly messages: Redis;
  /** When the connection was lost; undefined while it stands. */
  downSince: number | undefined;
  /** Whether the user may not run INFO. BullMQ and ioredis do without it only if they are told to. */
  lacksInfo = false;

  private constructor(address: Address) {
    const { host, port, db, username, password, tls } = address;
    const options = {
      host,
      port,
      db,
      username,
      password,
      tls,
      lazyConnect: true,
      enableReadyCheck: false,
      maxRetriesPerRequest: null,
      retryStrategy: () => RETRY_MILLISECONDS,
      disconnectTimeout: 100,
    } satisfies RedisOptions;
    this.address = address;
    this.commands = new Redis(options);
    this.messages = new Redis(options);
  }

  /** The first fault is final, so that a wrong address or password is told at once. */
  static async open(address: Address, onNotice: (message: string) => void): Promise<RedisConnections> {
    const redis = new RedisConnections(address);
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(new Error("it does not answer")), CONNECT_MILLISECONDS);
        // These listeners stay: later faults are followed by a new attempt, and show as `downSince`.
        for (const client of [redis.commands, redis.messages]) {
          client.on("error", (error) => {
            // A failed TLS handshake raises a second error on the socket, after ioredis has stopped listening.
            client.stream?.on("error", reject);
            reject(error);
          });
        }
        Promise.all([redis.commands.connect(), redis.messages.connect()])
          .then(() => redis.commands.ping())
          .then(() => redis.probeInfo())
          .then(resolve, reject);
      });
    } catch (error) {
      redis.close();
      throw redisFault(address, error);
    } finally {
      clearTimeout(timer);
    }
    redis.commands.on("reconnecting", () => {
      if (redis.downSince === undefined) onNotice(`lost Redis at ${address.label}; waiting for it to come back`);
      redis.downSince ??= Date.now();
    });
    redis.commands.on("ready", () => {
      redis.downSince = undefined;
    });
    return redis;
  }

  private async probeInfo(): Promise<void> {
    const [{ status }] = await Promise.allSettled([this.commands.info("server")]);
    this.lacksInfo = status === "rejected";
    for (const client of [this.commands, this.messages]) client.options.enableReadyCheck = !this.lacksInfo;
  }

  /** Channels are common to all databases of a server, so their names hold the database's number. */
  private channel(name: string): string {
    return `bimacro:${this.address.db}:${name}`;
  }

  async subscribe(name: string, onMessage: (message: string) => void): Promise<void> {
    this.messages.on(
      "message",
      (channel: string, message: string) => channel === this.channel(name) && onMessage(message),
    );
    await this.messages.subscribe(this.channel(name));
  }

  /** Returns the number of subscribers that got the message. */
  publish(name: string, message: string): Promise<number> {
    return this.commands.publish(this.channel(name), message);
  }

  close(): void {
    this.commands.disconnect();
    this.messages.disconnect();
  }
}
