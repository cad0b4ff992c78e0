/** Gives the URL that stands for a source in one render, or nothing once that render is over. */
export interface Collector {
  add(source: unknown): string | undefined;
}

export interface Renders {
  getStore(): Collector | undefined;
  run<T>(collector: Collector, render: () => T): T;
}

/** Global, because templates may be bundled with their own copy of this package. */
export const RENDERS: unique symbol = Symbol.for('@mailinlay/react-email.renders');

export const shared = globalThis as { [RENDERS]?: Renders };
