import { formatPlace, InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Name } from '../syntax/tree.js';
import type { DomainTerm, Slot, Term } from './term.js';

export type Meaning = { readonly term: Term } | { readonly domain: DomainTerm };

/** The names in force, with inner bindings hiding outer ones. */
export class Scope {
  private readonly meanings = new Map<string, Meaning>();
  private readonly hidden: (readonly [string, Meaning | undefined])[] = [];
  private slots = 0;

  /** The slot that the next new name will get. */
  get nextSlot(): Slot {
    return this.slots;
  }

  /** Whether a comprehension has bound a name that is still in force. */
  get inLoop(): boolean {
    return this.hidden.length > 0;
  }

  isLocal(name: string): boolean {
    return this.hidden.some(([bound]) => bound === name);
  }

  newSlot(): Slot {
    return this.slots++;
  }

  declare({ name, place }: Name, meaning: Meaning): void {
    const earlier = this.meanings.get(name);
    if (earlier) {
      const first = 'term' in earlier ? earlier.term.place : earlier.domain.place;
      throw new InputError(`"${name}" is already declared at ${formatPlace(first)}`, place);
    }
    this.meanings.set(name, meaning);
  }

  /** Binds a name until the enclosing `within` ends. */
  bind(name: string, term: Term): void {
    this.hidden.push([name, this.meanings.get(name)]);
    this.meanings.set(name, { term });
  }

  within<Result>(check: () => Result): Result {
    const outer = this.hidden.length;
    const result = check();
    for (const [name, meaning] of this.hidden.splice(outer).reverse()) {
      if (meaning) this.meanings.set(name, meaning);
      else this.meanings.delete(name);
    }
    return result;
  }

  find(name: string): Meaning | undefined {
    return this.meanings.get(name);
  }

  resolve({ name, place }: Name, alternatives: Iterable<string> = []): Meaning {
    const meaning = this.meanings.get(name);
    if (meaning) return meaning;
    const hint = didYouMean(name, [...this.meanings.keys(), ...alternatives]);
    throw new InputError(`"${name}" is not declared before this point.${hint}`, place);
  }
}
