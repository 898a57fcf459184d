within EqSim.Events;
package Statistics "Counts, means and confidence intervals, in constant memory"
  record Summary "Of the observations so far"
    Integer count(start = 0, fixed = true);
    discrete Real mean(start = 0, fixed = true);
    discrete Real variance(start = 0, fixed = true) "Unbiased if they are independent";
    discrete Real least(start = 0, fixed = true), greatest(start = 0, fixed = true);
    discrete Real halfWidth(start = 1e60, fixed = true) "Of the confidence interval of the mean; 1e60 until there are two batches";
    discrete Real batchMean(start = 0, fixed = true), batchVariance(start = 0, fixed = true) "Of the means of the complete batches";
  end Summary;

  function add "Takes in one observation, by Welford's recurrence"
    input Summary old;
    input Real x;
    input Integer batchSize;
    input Real confidence;
    output Summary new = old;
  protected
    Integer n = old.count + 1, k = div(n, batchSize);
  algorithm
    new.count := n;
    new.mean := old.mean + (x - old.mean)/n;
    new.variance := if n > 1 then old.variance*(n - 2)/(n - 1) + (x - old.mean)^2/n else 0;
    new.least := if n > 1 then min(old.least, x) else x;
    new.greatest := if n > 1 then max(old.greatest, x) else x;
    if k*batchSize == n then
      new.batchMean := new.mean;
      if k > 1 then
        // The last batch's mean differs from that of the others by k times what it moved the whole mean.
        new.batchVariance := old.batchVariance*(k - 2)/(k - 1) + k*(new.mean - old.batchMean)^2;
        new.halfWidth := studentQuantile(confidence, k - 1)*sqrt(new.batchVariance/k);
      end if;
    end if;
  end add;

  function studentQuantile "The t within plus or minus which Student's distribution has a given probability"
    input Real probability(min = 0, max = 1);
    input Integer freedom(min = 1) "More than 200 count as 200, which at 95% gives up to 0.6% too much";
    output Real t;
  protected
    constant Real pi = Units.pi;
    Integer n = min(freedom, 200);
    Real angle = 0, step = 1, inside, density;
  algorithm
    assert(probability > 0 and probability < 1, "A confidence must lie between 0 and 1");
    // With t = sqrt(n) tan(angle) the density is a power of the cosine. Its integral is concave, so Newton's method rises to the root.
    while step > 1e-10*angle loop
      inside := if mod(n, 2) == 1 then 2*angle/pi else sin(angle);
      density := if mod(n, 2) == 1 then 2/pi else cos(angle);
      for m in 2 - mod(n, 2):2:n - 2 loop
        inside := inside + density*sin(angle)*cos(angle)/m;
        density := density*cos(angle)^2*(m + 1)/m;
      end for;
      step := (probability - inside)/density;
      angle := angle + step;
    end while;
    t := sqrt(n)*tan(angle);
  end studentQuantile;

  partial model Observer "Finds a confidence interval by batch means"
    extends Icon;
    parameter Units.Time warmUp = -never "What happens before this time is left out";
    parameter Integer batchSize(min = 1) = 1000 "Observations in a batch. It must be long enough for the batches' means to be independent";
    parameter Real confidence(min = 0, max = 1) = 0.95;
  initial equation
    assert(batchSize > 0, "A batch must have at least one observation");
  end Observer;

  model Tally "Sums up the numbers that it is sent"
    extends Observer;
    input message Real observe annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Summary summary;
  algorithm
    when received(observe) then
      for x in observe loop
        if time >= warmUp then
          summary := add(summary, x, batchSize, confidence);
        end if;
      end for;
    end when;
    annotation(Icon(graphics = {Line(points = {{50, 60}, {-50, 60}, {10, 0}, {-50, -60}, {50, -60}})}));
  end Tally;

  model Counter "Counts the jobs that leave a port, beside its other receivers"
    extends Icon;
    input message Job arrive annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Integer count(start = 0, fixed = true);
  equation
    when received(arrive) then
      count = pre(count) + size(arrive, 1);
    end when;
    annotation(Icon(graphics = {Text(extent = {{-80, -50}, {80, 50}}, textString = "123")}));
  end Counter;

  model TimeAverage "The mean over time of a value that changes only at events, such as the length of a line"
    extends Icon;
    parameter Units.Time warmUp = -never "What happens before this time is left out";
    parameter Units.Time batchLength(min = 0) = 1000 "It must be long enough for the batches' means to be independent";
    parameter Real confidence(min = 0, max = 1) = 0.95;
    discrete input Real u;
    Real mean = if noEvent(time > start) then (area + level*(time - since))/(time - start) else level;
    Summary batches "Of the means of the complete batches. Its halfWidth is that of the confidence interval";
  protected
    parameter Units.Time start(fixed = false);
    discrete Real level "The value of u";
    discrete Real area(start = 0, fixed = true) "Under it, from the start until it last changed";
    discrete Units.Time since;
    Boolean differs(start = false, fixed = true) "True for one round, so that it rises again if u goes on changing";
  initial equation
    assert(batchLength > 0, "The length of a batch must be positive");
    start = max(time, warmUp);
    pre(since) = start;
    pre(level) = u;
  equation
    differs = not initial() and abs(u - pre(level)) > 0 and not pre(differs);
  algorithm
    when differs then
      area := area + level*(max(time, start) - since);
      since := max(time, start);
      level := u;
    end when;
    when time >= start + (pre(batches.count) + 1)*batchLength then
      batches := add(batches, (area + level*(time - since))/batchLength - batches.count*batches.mean, 1, confidence);
    end when;
    annotation(
      Icon(graphics = {Line(points = {{-80, -40}, {-30, -40}, {-30, 50}, {30, 50}, {30, -10}, {80, -10}})}),
      Documentation(info = "It needs no solver. For a value that changes continuously, use an Integrator."));
  end TimeAverage;
end Statistics;
