import type { CycleEdge } from "../result.ts";
import type { Relaxation } from "../search/relax.ts";
import { type Edge, Precedence } from "./precedence.ts";
import { Words } from "./words.ts";

/** The inference is cubic, and nobody reads a longer cycle. */
const MOST_TRANSACTIONS = 200;
const MOST_READS = 400;
/** The source of a read of the initial value. It precedes every vertex. */
const INITIAL = -1;

/**
 * A cycle of orders that every serialization of the core would need. A read whose source is certain
 * follows that source, and any other committed writer of its t-object lies outside the two. There
 * is no such cycle when the core fails only case by case.
 */
export function cycleOf(
  { ledger, transactions, reads, cut, committedOnly }: Relaxation,
): CycleEdge[] | undefined {
  if (transactions.length > MOST_TRANSACTIONS || reads.size > MOST_READS) return undefined;
  const words = new Words(ledger);
  const name = (vertex: number): string => words.label(transactions[vertex]);
  const status = transactions.map((t) => ledger.statusAt(t, cut));
  const commits = status.map((each) => each === "committed");
  const isOrdered = (vertex: number): boolean => commits[vertex] || !committedOnly;
  const graph = new Precedence(transactions.length);
  const precedes = (a: number, b: number): boolean =>
    a === INITIAL || (b !== INITIAL && graph.precedes(a, b));
  const because = (from: number, to: number): string => {
    const path = graph.path(from, to);
    if (path.length === 1 && path[0].kind === "real-time") return "in real time";
    return `since ${path.map(({ explanation }) => explanation.split(", and ")[0]).join("; ")}`;
  };

  const writes: { writer: number; version: number }[] = [];
  transactions.forEach((t, from) => {
    for (let write = ledger.firstWrite[t]; write < ledger.firstWrite[t + 1]; write++) {
      if (commits[from] || status[from] === "pending") {
        writes.push({ writer: from, version: ledger.writeVersion[write] });
      }
    }
    transactions.forEach((later, to) => {
      if (ledger.end[t] >= Math.min(cut, ledger.start[later])) return;
      graph.add({
        from,
        to,
        kind: "real-time",
        explanation: `${name(from)} ends before ${name(to)} starts`,
      });
    });
  });
  const writesOf = Map.groupBy(writes, ({ version }) => ledger.objectOf[version]);

  const edgesOf = (read: number): Edge[] => {
    const reader = transactions.indexOf(ledger.readOwner[read]);
    if (!(ledger.conditions.has(read) ? commits[reader] : isOrdered(reader))) return [];
    const version = ledger.readVersion[read];
    const object = words.object(version);
    const others = (writesOf.get(ledger.objectOf[version]) ?? []).filter(({ writer }) =>
      writer !== reader
    );
    const rivals = others.filter((write) => write.version !== version && commits[write.writer]);
    let sources = others.filter((write) => write.version === version).map(({ writer }) => writer);
    if (ledger.initial[ledger.objectOf[version]] === version) sources.unshift(INITIAL);
    if (sources.length > 1) {
      const possible = sources.filter((source) =>
        !precedes(reader, source) &&
        !others.some(({ writer }) =>
          commits[writer] && precedes(source, writer) && precedes(writer, reader)
        )
      );
      // If none is possible, the last to start before the reader is the one worth refuting.
      const nearest = sources.findLast((source) => !precedes(reader, source)) ?? sources[0];
      sources = possible.length > 0 ? possible : [nearest];
    }
    if (sources.length !== 1) return [];
    const [source] = sources;
    const seen = `${name(reader)} reads ${words.version(version)}${
      source === INITIAL ? " (the initial value)" : ` from ${name(source)}`
    }`;
    const edges: Edge[] = [];
    const add = (from: number, to: number, kind: Edge["kind"], explain: () => string): void => {
      if (!graph.hasEdge(from, to)) edges.push({ from, to, kind, object, explanation: explain() });
    };
    if (source !== INITIAL) {
      commits[source] = true;
      add(source, reader, "write-read", () => seen);
    }
    for (const { writer, version: written } of rivals) {
      const write = `${name(writer)} writes ${words.version(written)}`;
      if (precedes(source, writer)) {
        add(
          reader,
          writer,
          "read-write",
          () =>
            `${seen} before ${write}${
              source === INITIAL
                ? ""
                : `, and ${name(writer)} follows ${name(source)} ${because(source, writer)}`
            }`,
        );
      } else if (precedes(writer, reader)) {
        add(
          writer,
          source,
          "write-write",
          () =>
            `${seen} after ${write}, and ${name(writer)} precedes ${name(reader)} ${
              because(writer, reader)
            }`,
        );
      }
    }
    return edges;
  };

  // Each round uses only the edges of earlier rounds, so no edge is explained by itself.
  for (;;) {
    const committed = commits.filter(Boolean).length;
    const edges = [...reads].flatMap(edgesOf);
    if (edges.length === 0 && commits.filter(Boolean).length === committed) return undefined;
    for (const edge of edges) graph.add(edge);
    const cycle = graph.shortestCycle();
    if (cycle) return cycle.map((edge) => ({ ...edge, from: name(edge.from), to: name(edge.to) }));
  }
}
