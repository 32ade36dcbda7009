import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { verify } from '../../src/index.js';
import { packagePath } from '../../src/support/package.js';
import { readVerification } from '../../src/verification/index.js';
import { VERIFICATION_FORMAT } from '../../src/verification/records.js';
import { scratch } from '../support/scratch.js';
import { hideNativeMiniZinc } from '../targets/support.js';

const formats = Array.from({ length: VERIFICATION_FORMAT }, (_, index) => `format-${index + 1}`);

test.each(formats)(
  'a verification of %s reads as it did, and judges only the instance that it lacks',
  async (format) => {
    hideNativeMiniZinc();
    const set = join(scratch(), 'set');
    const directory = join(set, 'verifications/1');
    cpSync(packagePath('test/fixtures/sets/format-1'), set, { recursive: true });
    cpSync(packagePath('test/fixtures/verifications', format), directory, { recursive: true });
    const written = JSON.parse(readFileSync(join(directory, 'verification.json'), 'utf8'));
    expect(readVerification(directory)).toEqual(written);

    const journal = join(directory, 'verification.jsonl');
    writeFileSync(journal, readFileSync(journal, 'utf8').replace(/.*\n$/, ''));
    const continued = await verify(set, { jobs: 1 });
    expect(continued).toMatchObject({ directory, verification: { kept: 2, unfinished: 0 } });
    expect(continued.verification.instances[0]).toEqual(written.instances[0]);
  },
);
