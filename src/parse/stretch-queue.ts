/** Stretches of a text by rising key. Only those that have begun are in the heap, which so stays as small as the members are few. */
export class StretchQueue {
  private readonly keys: Float64Array;
  private readonly waiting: Int32Array;
  private readonly heap: Int32Array;
  private begun = 0;
  private size = 0;

  constructor(keys: Float64Array) {
    this.keys = keys;
    this.waiting = Int32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
    this.heap = new Int32Array(keys.length);
  }

  /** -1 if all are done. */
  first(): number {
    const { keys, heap, waiting } = this;
    if (this.begun < waiting.length && (this.size === 0 || keys[waiting[this.begun]] < keys[heap[0]])) {
      let hole = this.size++;
      for (; hole > 0; hole = (hole - 1) >> 1) heap[hole] = heap[(hole - 1) >> 1];
      heap[0] = waiting[this.begun++];
    }
    return this.size > 0 ? heap[0] : -1;
  }

  firstKey(): number {
    return this.keys[this.heap[0]];
  }

  changeFirst(key: number): void {
    this.keys[this.heap[0]] = key;
    this.sink(this.heap[0]);
  }

  removeFirst(): void {
    this.sink(this.heap[--this.size]);
  }

  private sink(stretch: number): void {
    const { keys, heap, size } = this;
    let hole = 0;
    for (let child = 1; child < size; hole = child, child = 2 * hole + 1) {
      if (child + 1 < size && keys[heap[child + 1]] < keys[heap[child]]) child++;
      if (keys[heap[child]] > keys[stretch]) break;
      heap[hole] = heap[child];
    }
    heap[hole] = stretch;
  }
}
