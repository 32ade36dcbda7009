// Weka's attribute-relation file format.

/** A list is the values of a nominal attribute. Those, and all names, need no quotes. */
export type Attribute = readonly [name: string, type: 'STRING' | 'NUMERIC' | readonly string[]];

/** Strings are printable ASCII. Nothing is a missing value. */
export type Row = readonly (string | number | undefined)[];

export function arff(relation: string, attributes: readonly Attribute[], rows: readonly Row[]): string {
  const cell = (value: Row[number], column: number): string => {
    if (value === undefined) return '?';
    return attributes[column][1] === 'STRING' ? `'${String(value).replaceAll(/['\\]/g, '\\$&')}'` : String(value);
  };
  return [
    `@RELATION ${relation}`,
    '',
    ...attributes.map(
      ([name, type]) => `@ATTRIBUTE ${name} ${typeof type === 'string' ? type : `{${type.join(',')}}`}`,
    ),
    '',
    '@DATA',
    ...rows.map((row) => row.map(cell).join(',')),
    '',
  ].join('\n');
}
