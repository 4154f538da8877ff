/** The consistency models. `opacity` asks `final-state-opacity` of every prefix. */
export const MODELS = ["opacity", "final-state-opacity", "strict-serializability"] as const;

/** One of {@linkcode MODELS}. */
export type Model = typeof MODELS[number];

/** Why `from` must come before `to` in every serialization. */
export interface CycleEdge {
  readonly from: string;
  readonly to: string;
  readonly kind: "real-time" | "write-read" | "read-write" | "write-write";
  /** The t-object of any edge but a real-time one. */
  readonly object?: string;
  readonly explanation: string;
}

/** A verdict with its witness. Transactions are named by their labels, such as `T3`. */
export type CheckResult =
  | {
    readonly model: Model;
    readonly verdict: "holds";
    /** A legal order. Under strict serializability it has only the transactions that commit. */
    readonly serialization: readonly string[];
    /** The transactions whose pending tryCommit the serialization completes with a commit. */
    readonly assumedCommitted: readonly string[];
  }
  | {
    readonly model: Model;
    readonly verdict: "violated";
    /** Transactions whose reads cannot all be legal, and the writers that make it so. */
    readonly core: readonly string[];
    readonly reason: string;
    readonly cycle?: readonly CycleEdge[];
    /** If only a prefix has no serialization, the time of its last event. */
    readonly at?: number;
  }
  | { readonly model: Model; readonly verdict: "undecided"; readonly reason: string };
