import type { TextIndex } from "../suffix/text-index.js";
import { IntList } from "../support/int-list.js";
import { SparseSet } from "../support/sparse-set.js";
import type { Text } from "../support/text.js";
import { type Grammar, PAIR, RULE_WIDTH, RuleList } from "./grammar.js";

/** No node has this number. */
export const NONE = 0;
/** Nodes that an edit may take before it frees any. */
const SPARE_NODES = 16;

/**
 * A straight-line program in which a rule that is used once is written out where it is used. A rule is a ring of
 * *uses* behind a head, and one of k uses stands for k − 1 pairs. So making a rule of some uses in a row, or writing a
 * rule out, never changes the size. Each use has a place in the text that spells it, right after that of the use before.
 * Heads and uses are nodes of one numbering, and a symbol is the complement of its value.
 */
export class FlatGrammar {
  /** The pairs of the straight-line program. */
  pairs = 0;
  /** All nodes are below this. */
  nodes = 1;
  readonly next: Int32Array;
  readonly previous: Int32Array;
  /** Of a use: the head of its rule, or its symbol. NONE for a head and for a free node. */
  readonly rule: Int32Array;
  /** The length of a use, or of a head's rule. */
  readonly width: Int32Array;
  readonly position: Int32Array;
  /** The ranks of the positions that have uses; for each rank one of those uses, and for each use another. */
  readonly ranks: SparseSet;
  readonly firstAt: Int32Array;
  readonly sibling: Int32Array;
  /** Of a head: how many uses its rule has, and their numbers combined by exclusive or, which names the last one left. */
  private readonly uses: Int32Array;
  private readonly usedBy: Int32Array;
  private readonly free = new IntList();
  /** The rules that have lost a use in the present edit. */
  private readonly weakened = new IntList();
  private readonly index: TextIndex;
  private readonly root: number;

  /** The grammar has only symbols and pairs, and at least one pair. */
  constructor(index: TextIndex, grammar: Grammar) {
    const capacity = 3 * grammar.size + 4 * SPARE_NODES;
    [this.next, this.previous, this.rule, this.width, this.position, this.sibling, this.uses, this.usedBy] = Array.from(
      { length: 8 },
      () => new Int32Array(capacity),
    );
    this.index = index;
    this.ranks = new SparseSet(index.length);
    this.firstAt = new Int32Array(index.length);
    this.root = this.addHead(index.length);
    this.read(grammar);
  }

  get hasRoom(): boolean {
    return this.free.length + this.next.length - this.nodes >= SPARE_NODES;
  }

  /** The rule whose body is the uses from `first` on that are `width` long together. It is made if there is none. */
  ruleOfRun(first: number, width: number): number {
    const { next, previous } = this;
    let last = first;
    for (let covered = this.width[first]; covered < width; covered += this.width[last]) last = next[last];
    const [before, after] = [previous[first], next[last]];
    if (before === after) return before;
    const head = this.addHead(width);
    this.link(head, first);
    this.link(last, head);
    this.link(before, after);
    this.insert(head, width, this.position[first], after);
    return head;
  }

  /** Adds a use before the node `after`. */
  insert(rule: number, width: number, position: number, after: number): void {
    const use = this.addNode(width);
    this.rule[use] = rule;
    this.link(this.previous[after], use);
    this.link(use, after);
    this.place(use, position);
    this.pairs++;
    if (rule < 0) return;
    this.uses[rule]++;
    this.usedBy[rule] ^= use;
  }

  /** Takes the uses from `first` to `last` away. A rule that is left with one use is written out, and one with none deleted. */
  remove(first: number, last: number): void {
    const { next, previous, uses, weakened } = this;
    for (const end = next[last], before = previous[first]; next[before] !== end; ) this.drop(next[before]);
    while (weakened.length > 0) {
      const head = weakened.pop();
      if (uses[head] > 1 || next[head] === head) continue;
      if (uses[head] === 1) this.writeOut(head);
      while (next[head] !== head) this.drop(next[head]);
      this.free.push(head);
      this.pairs++;
    }
  }

  toGrammar(text: Text): Grammar {
    const { next, rule, width } = this;
    const rules = new RuleList(text);
    const heads = Int32Array.from({ length: this.nodes }, (_, node) => node)
      .filter((node) => node === this.root || this.uses[node] > 0)
      .sort((a, b) => width[a] - width[b]);
    const numbers = new Int32Array(this.nodes);
    const body = new IntList();
    for (const head of heads) {
      body.length = 0;
      for (let use = next[head]; use !== head; use = next[use])
        body.push(rule[use] < 0 ? rules.symbol(~rule[use]) : numbers[rule[use]]);
      numbers[head] = rules.join(body.view());
    }
    return rules.finish("smallest");
  }

  private read({ rules, size }: Grammar): void {
    const [lengths, counts, heads] = [new Int32Array(size).fill(1), new Int32Array(size), new Int32Array(size)];
    const child = (rule: number, side: number): number => rules[RULE_WIDTH * rule + 1 + side];
    const isPair = (rule: number): boolean => rules[RULE_WIDTH * rule] === PAIR;
    for (let rule = 0; rule < size; rule++) {
      if (!isPair(rule)) continue;
      lengths[rule] = lengths[child(rule, 0)] + lengths[child(rule, 1)];
      counts[child(rule, 0)]++;
      counts[child(rule, 1)]++;
    }
    heads[size - 1] = this.root;
    // A rule comes after those that use it, so it has been given a place by then.
    for (let rule = size - 1; rule >= 0; rule--) {
      if (heads[rule] === NONE) continue;
      let at = this.position[heads[rule]];
      for (const open = [child(rule, 1), child(rule, 0)]; open.length > 0; ) {
        const part = open.pop() as number;
        if (isPair(part) && counts[part] === 1) {
          open.push(child(part, 1), child(part, 0));
          continue;
        }
        if (isPair(part) && heads[part] === NONE) {
          heads[part] = this.addHead(lengths[part]);
          this.position[heads[part]] = at;
        }
        this.insert(isPair(part) ? heads[part] : ~this.index.text[at], lengths[part], at, heads[rule]);
        at += lengths[part];
      }
    }
  }

  private writeOut(head: number): void {
    const { next, previous } = this;
    const use = this.usedBy[head];
    for (let part = next[head], at = this.position[use]; part !== head; at += this.width[part], part = next[part]) {
      this.unplace(part);
      this.place(part, at);
    }
    this.link(previous[head], next[use]);
    this.link(use, next[head]);
    this.link(head, head);
    this.drop(use);
  }

  private drop(use: number): void {
    const rule = this.rule[use];
    this.link(this.previous[use], this.next[use]);
    this.unplace(use);
    this.rule[use] = NONE;
    this.free.push(use);
    this.pairs--;
    if (rule < 0) return;
    this.weakened.push(rule);
    this.uses[rule]--;
    this.usedBy[rule] ^= use;
  }

  private addHead(width: number): number {
    const head = this.addNode(width);
    this.link(head, head);
    this.pairs--;
    return head;
  }

  private addNode(width: number): number {
    const node = this.free.length > 0 ? this.free.pop() : this.nodes++;
    this.width[node] = width;
    return node;
  }

  private link(first: number, second: number): void {
    this.next[first] = second;
    this.previous[second] = first;
  }

  private place(use: number, position: number): void {
    const rank = this.index.isa[position];
    this.position[use] = position;
    this.sibling[use] = this.firstAt[rank];
    this.firstAt[rank] = use;
    this.ranks.add(rank);
  }

  private unplace(use: number): void {
    const { firstAt, sibling } = this;
    const rank = this.index.isa[this.position[use]];
    if (firstAt[rank] === use) firstAt[rank] = sibling[use];
    else {
      let before = firstAt[rank];
      while (sibling[before] !== use) before = sibling[before];
      sibling[before] = sibling[use];
    }
    if (firstAt[rank] === NONE) this.ranks.delete(rank);
  }
}
