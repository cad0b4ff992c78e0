import { isValidElement } from 'react';

/**
 * A promise among the props may fail before React reaches the component that takes it, and Node would
 * end the process for that. The render still reports the failure.
 */
export function holdRejections(args: readonly unknown[]): void {
  const values = new Set(args);
  for (const value of values) {
    if (value instanceof Promise) value.catch(() => {});
    const inner = isValidElement<object>(value) ? Object.values(value.props) : value;
    if (Array.isArray(inner)) for (const each of inner) values.add(each);
  }
}
