import { Images } from "../../kernel/images.js";
import { copyLength, type Scheme } from "../../scheme/scheme.js";
import type { Random } from "../../support/random.js";
import { type ShouldStop, Stopped } from "../../support/stop.js";
import type { Forest } from "./forest.js";

/** Node p + 1 stands for position p, so that fresh memory is an empty forest. */
const NIL = 0;
const WORK_BETWEEN_POLLS = 1 << 17;

/**
 * Sleator and Tarjan's link-cut trees: O(log n) amortised for each position.
 * Each path is a splay tree in order of depth, whose top points up to the node that the path hangs under.
 */
export class LinkCutForest implements Forest {
  private readonly up: Int32Array;
  private readonly left: Int32Array;
  private readonly right: Int32Array;
  /** Nodes in the splay subtree, less one. */
  private readonly others: Int32Array;
  private readonly shouldStop: ShouldStop;
  private readonly images: Images;
  private work = 0;

  constructor(scheme: Scheme, shouldStop: ShouldStop, images: Images = Images.none(scheme.length)) {
    const nodes = images.first + 1;
    this.images = images;
    this.up = new Int32Array(nodes);
    this.left = new Int32Array(nodes);
    this.right = new Int32Array(nodes);
    this.others = new Int32Array(nodes);
    this.others[NIL] = -1;
    this.shouldStop = shouldStop;
    for (let phrase = 0; phrase < scheme.size; phrase++) {
      const start = scheme.starts[phrase] + 1;
      const source = scheme.sources[phrase];
      for (let i = copyLength(scheme, phrase) - 1; i >= 0; i--) this.up[start + i] = images.parentFor(source + i) + 1;
    }
  }

  link(from: number, to: number, offset: number): number {
    for (let position = from; position < to; position++) {
      const parent = this.images.parentFor(position + offset);
      if (this.stemsFrom(parent, position)) return position;
      this.hang(position + 1, parent + 1);
    }
    return to;
  }

  cut(from: number, to: number): void {
    const { up, left } = this;
    for (let node = from + 1; node <= to; node++) {
      this.expose(node);
      up[left[node]] = NIL;
      left[node] = NIL;
      this.others[node] = 0;
    }
  }

  restore(from: number, to: number, offset: number): void {
    for (let node = from + 1; node <= to; node++) {
      const parent = this.images.parentFor(node - 1 + offset) + 1;
      this.expose(parent);
      this.hang(node, parent);
    }
  }

  mark(): number {
    return 0;
  }

  settle(): void {}

  /**
   * After `expose`, `position` is the top of the splay tree that holds its path to the root.
   * Splaying `root` displaces it from there exactly if `root` lies on that path.
   */
  stemsFrom(position: number, root: number): boolean {
    this.expose(position + 1);
    this.splay(root + 1);
    return position === root || this.up[position + 1] !== NIL;
  }

  drawOnPath(position: number, _root: number, random: Random): number {
    const { left, right, others } = this;
    let node = position + 1;
    this.expose(node);
    let depth = others[node] - random.below(others[node] + 1);
    for (let shallower = others[left[node]] + 1; depth !== shallower; shallower = others[left[node]] + 1) {
      if (depth < shallower) node = left[node];
      else {
        depth -= shallower + 1;
        node = right[node];
      }
    }
    this.splay(node);
    return node - 1;
  }

  private hang(root: number, parent: number): void {
    this.splay(root);
    this.up[root] = parent;
  }

  /** Makes the path from the root down to `node` one splay tree, with `node` on top. */
  private expose(node: number): void {
    const { up, left, right, others } = this;
    if (++this.work > WORK_BETWEEN_POLLS) {
      this.work = 0;
      if (this.shouldStop()) throw new Stopped();
    }
    for (let at = node, below = NIL; at !== NIL; below = at, at = up[at]) {
      this.splay(at);
      right[at] = below;
      others[at] = others[left[at]] + others[below] + 2;
    }
    this.splay(node);
  }

  private splay(node: number): void {
    const { up, left } = this;
    while (!this.isTop(node)) {
      const parent = up[node];
      if (!this.isTop(parent)) this.rotate((left[parent] === node) === (left[up[parent]] === parent) ? parent : node);
      this.rotate(node);
    }
  }

  private isTop(node: number): boolean {
    const parent = this.up[node];
    return this.left[parent] !== node && this.right[parent] !== node;
  }

  private rotate(node: number): void {
    const { up, left, right, others } = this;
    const parent = up[node];
    const above = up[parent];
    if (left[above] === parent) left[above] = node;
    else if (right[above] === parent) right[above] = node;
    const near = left[parent] === node ? left : right;
    const far = near === left ? right : left;
    const moved = far[node];
    near[parent] = moved;
    far[node] = parent;
    up[moved] = parent;
    up[parent] = node;
    up[node] = above;
    others[node] = others[parent];
    others[parent] = others[left[parent]] + others[right[parent]] + 2;
  }
}
