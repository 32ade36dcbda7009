% Each trade has a range of amounts, negative for a sale, and a range of margins. The total gain is capped.
int: trades;
array[1..trades] of -9..9: least_amount;
array[1..trades] of 0..9: amount_spread;
array[1..trades] of -9..9: least_margin;
array[1..trades] of 0..9: margin_spread;
array[1..trades] of -20..20: least_gain;
int: cap;

array[1..trades] of var -9..18: amount;
array[1..trades] of var -9..18: margin;
array[1..trades] of var -20..324: gain;

constraint forall(t in 1..trades)(
  amount[t] in least_amount[t]..least_amount[t] + amount_spread[t] /\
  margin[t] in least_margin[t]..least_margin[t] + margin_spread[t] /\
  gain[t] >= least_gain[t] /\
  gain[t] = amount[t] * margin[t]
);
constraint sum(gain) <= cap;

solve maximize sum(gain);
