import { messageOf } from '@mailinlay/core/internal';

/** The fields of a JSON object from outside, each checked as it is taken. */
export class Fields {
  readonly #values: Readonly<Record<string, unknown>>;
  readonly #invalid: (problem: string) => Error;

  constructor(json: string, invalid: (problem: string) => Error) {
    this.#invalid = invalid;
    try {
      this.#values = { ...JSON.parse(json) };
    } catch (error) {
      throw invalid(`the JSON is not valid: ${messageOf(error)}.`);
    }
  }

  text(name: string): string {
    const value = this.#values[name];
    if (typeof value !== 'string') throw this.#invalid(`"${name}" must be a string.`);
    return value;
  }

  isSet(name: string): boolean {
    return this.#values[name] === true;
  }

  oneOf<const T>(name: string, choices: readonly T[]): T {
    const value = choices.find((choice) => choice === this.#values[name]);
    if (value === undefined) throw this.#invalid(`"${name}" must be one of ${choices.join(', ')}.`);
    return value;
  }
}
