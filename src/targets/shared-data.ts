// A copy of a model that has been given shared data names each file of it in a comment.
import { dirname, join } from 'node:path';
import { readText } from '../support/text.js';
import type { Problem } from './types.js';

export const SHARED_DATA_FOLDER = 'shared-data';

const LINE = new RegExp(String.raw`^[%$] Data that all instances share: (${SHARED_DATA_FOLDER}/[\w.-]+)$`, 'gm');

export function sharedDataLine(comment: '%' | '$', name: string): string {
  return `${comment} Data that all instances share: ${name}\n`;
}

export function sharedDataOf(modelPath: string): string[] {
  return [...readText(modelPath).matchAll(LINE)].map(([, name]) => join(dirname(modelPath), name));
}

/** What a program must get with each instance. A problem without a model has no other files. */
export function sharedDataFor({ language, path, includes }: Problem): readonly string[] {
  return language === 'none' ? includes : sharedDataOf(path);
}
