import { expect, test } from 'vitest';
import { EssenceSketch } from '../../src/drafting/essence/sketch.js';
import { studied } from '../samples/support.js';

test("every kind of Essence domain gets its missing bounds from the samples' values", async () => {
  const { corpus, analysis } = await studied(
    `given n : int(2..)
     given k : int(1..n ** 2 / 2)
     given link : function int(1..) --> int(0..)
     given route : relation of (int * int(5..))
     given teams : partition from int(1..)
     given bag : mset of (int, set of int)
     given job : variant {idle : int(-n..), busy : (int, int)}
     given box : record {side : int(..99), stack : sequence of int}
     find x : int(1..k)`,
    {
      'a.param': `letting n be 4
        letting k be 3
        letting link be function(10 --> 21, 12 --> 23)
        letting route be relation((30, 41), (32, 43))
        letting teams be partition({50, 51}, {52})
        letting bag be mset((60, {70, 72}), (62, {75}))
        letting job be variant{busy = (80, 81)}
        letting box be record{side = 90, stack = sequence(95, 97, 96)}`,
    },
  );
  expect(new EssenceSketch(corpus, analysis).body.map(({ text }) => text)).toEqual([
    'where k <= (n ** 2) / 2',
    'find link : function int(10..12) --> int(21..23)',
    'find route : relation of (int(30..32) * int(41..43))',
    'find teams : partition from int(50..52)',
    'find bag : mset (maxSize 2) of tuple (int(60..62), set of int(70..75))',
    'find job : variant {idle : int(0 - n..(0 - n) + 9), busy : tuple (int(80), int(81))}',
    'find box : record {side : int(90), stack : sequence (maxSize 3) of int(95..97)}',
  ]);
});
