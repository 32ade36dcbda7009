export const range = (first, last) => Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i);

export const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);
