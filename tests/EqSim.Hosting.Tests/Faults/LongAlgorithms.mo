package LongAlgorithms "Algorithms that are too much to unroll, and so run as code"
  model Knapsack "Tries all 4^9 loads; the best takes three of the last item and fills up with the one before"
    parameter Real capacity = 43;
    parameter Real weight[9] = {i + 2 for i in 1:9};
    parameter Real worth[9] = {(i + 2)^2 for i in 1:9};
    discrete Real best(start = 0, fixed = true);
  algorithm
    when time >= 0.5 then
      best := 0;
      for a in 0:3 loop for b in 0:3 loop for c in 0:3 loop for d in 0:3 loop for e in 0:3 loop
      for f in 0:3 loop for g in 0:3 loop for h in 0:3 loop for i in 0:3 loop
        if {a, b, c, d, e, f, g, h, i}*weight <= capacity and {a, b, c, d, e, f, g, h, i}*worth > best then
          best := {a, b, c, d, e, f, g, h, i}*worth;
        end if;
      end for; end for; end for; end for;
      end for; end for; end for; end for; end for;
    end when;
  equation
    when terminal() then
      assert(abs(best - (3*121 + 100)) < 1e-9, "the best is " + String(best));
    end when;
    annotation(experiment(StopTime = 1));
  end Knapsack;

  model GreedyLoad "Few operations, but 2^40 ways through them lead to a call. It takes 2, 3, ... 13, which weigh 90"
    function weight
      input Integer item;
      input Real t;
      output Integer w = item;
    algorithm
      while w < item + t loop
        w := w + 1;
      end while;
    end weight;

    Integer load(start = 0, fixed = true);
  algorithm
    when time >= 0.5 then
      load := 0;
      for i in 1:40 loop
        if time > 0.01*i and load + weight(i, time) <= 100 then
          load := load + weight(i, time);
        end if;
      end for;
    end when;
  equation
    when terminal() then
      assert(load == 90, "the load is " + String(load));
    end when;
    annotation(experiment(StopTime = 1));
  end GreedyLoad;

  model NearestPoint "Between events too, the discrete result changes when it should and fires a when-clause"
    parameter Real spacing = 1;
    Integer column;
    discrete Real switched(start = -1, fixed = true);
  protected
    Real least;
  algorithm
    least := 1e9;
    column := 0;
    for i in 1:120 loop
      for j in 1:120 loop
        if (spacing*i - 3*time)^2 + (spacing*j - 7)^2 < least then
          least := (spacing*i - 3*time)^2 + (spacing*j - 7)^2;
          column := i;
        end if;
      end for;
    end for;
  equation
    when column == 2 then
      switched = time;
    end when;
    when terminal() then
      assert(abs(switched - 0.5) < 1e-9, "it switched at " + String(switched));
    end when;
    annotation(experiment(StopTime = 0.6, Interval = 0.3));
  end NearestPoint;

  model History "Subscripts that vary, into a large array"
    parameter Integer days = 5, hours = 24, depth = 8;
    discrete Real past[days, hours, depth](each start = 0, each fixed = true);
    discrete Real total(start = 0, fixed = true);
    Integer count(start = 0, fixed = true);
  algorithm
    when sample(0, 1) then
      count := pre(count) + 1;
      past[mod(count, days) + 1, mod(count, hours) + 1, div(count, days*hours) + 1] := count;
      total := 0;
      for back in 0:9 loop
        total := total + sum(past[mod(count - back, days) + 1, mod(count - back, hours) + 1, k] for k in 1:depth);
      end for;
    end when;
  equation
    when terminal() then
      assert(abs(total - (sum(121:130) + sum(1:10))) < 1e-9, "the total is " + String(total));
    end when;
    annotation(experiment(StopTime = 129.5));
  end History;

  model LongChain "Far more levels than an expression may have"
    Real y;
  algorithm
    y := time;
    for i in 1:300000 loop
      y := y/(1 + y);
    end for;
  equation
    when terminal() then
      assert(abs(y*300001 - 1) < 1e-8, "y is " + String(y));
    end when;
    annotation(experiment(StopTime = 1, Interval = 1));
  end LongChain;
end LongAlgorithms;
