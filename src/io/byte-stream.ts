/** A stream of bytes that can be looked into before they are taken. */
export class ByteStream implements AsyncIterable<Uint8Array> {
  private readonly chunks: AsyncIterator<Uint8Array>;
  private held: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  /** The next bytes: at least `count`, unless the stream ends first. */
  async peek(count: number): Promise<Buffer> {
    while (this.held.length < count) {
      const { value, done } = await this.chunks.next();
      if (done) break;
      this.held = Buffer.concat([this.held, value]);
    }
    return this.held;
  }

  /** Takes bytes that `peek` has shown. */
  skip(count: number): void {
    this.held = this.held.subarray(count);
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Uint8Array> {
    for (let chunk = await this.peek(1); chunk.length > 0; chunk = await this.peek(1)) {
      this.skip(chunk.length);
      yield chunk;
    }
  }
}
