within EqSim.Blocks;
package Sources "Blocks with no input"
  type Wave = enumeration(sine, square, sawtooth "Rises from minus the amplitude");

  block BooleanConstant
    extends Bases.Block(caption = "true");
    parameter Boolean value = true;
    Signals.BooleanOutput y = value annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end BooleanConstant;

  block Constant
    extends Bases.Source(caption = "c", y = value);
    parameter Real value = 1;
  end Constant;

  block Ground
    extends Bases.Source(caption = "0", y = 0);
  end Ground;

  block Clock
    extends Bases.Source(caption = "t", y = time);
  end Clock;

  block DigitalClock "The time of the latest sample"
    extends Bases.Held(caption = "t(k)", period = 1, value = time);
  end DigitalClock;

  block Step
    extends Bases.Held(caption = "step", value = if time >= at then after else before);
    parameter Units.Time at = 1;
    parameter Real before = 0, after = 1;
  end Step;

  block Ramp
    extends Bases.Source(caption = "ramp", y = y0 + (if time >= at then slope * (time - at) else 0));
    parameter Units.Time at = 0;
    parameter Real slope = 1, y0 = 0;
  end Ramp;

  block Sine
    extends Bases.Held(caption = "sin", value = amplitude * sin(w * time + phase));
    parameter Real amplitude = 1;
    parameter Units.AngularVelocity w = 1;
    parameter Units.Angle phase = 0;
  end Sine;

  block Chirp "A sine whose frequency changes at a constant rate"
    extends Bases.Source(caption = "chirp", y = sin(Units.pi * time * (2 * f0 + (f1 - f0) * time / reached)));
    parameter Units.Frequency f0 = 0.1, f1 = 1;
    parameter Units.Time reached(min = 0) = 20 "When the frequency is f1";
  end Chirp;

  block Pulse
    extends Bases.Source(caption = "pulse", y = if time < until then amplitude else 0);
    parameter Real amplitude = 1;
    parameter Units.Time period(min = 0) = 1, at = 0;
    parameter Real duty(min = 0, max = 100) = 50 "The percentage of the period for which it is high";
  protected
    discrete Units.Time until;
  initial equation
    until = if time < at then -Events.never else at + period * (floor((time - at) / period) + duty / 100);
  equation
    when sample(at, period) then
      until = time + period * duty / 100;
    end when;
  end Pulse;

  block DiscretePulse "A pulse whose times are counted in samples"
    extends Pulse(final period = length * sampleTime, final at = lag * sampleTime, final duty = 100 * width / length);
    parameter Units.Time sampleTime(min = 0) = 1;
    parameter Integer length(min = 1) = 2, width(min = 0, max = length) = 1, lag(min = 0) = 0;
  end DiscretePulse;

  partial block Periodic
    extends Bases.Source;
  protected
    parameter Units.Time cycle;
    discrete Units.Time began;
    Units.Time elapsed = time - began;
  initial equation
    began = cycle * floor(time / cycle);
  equation
    when sample(0, cycle) then
      began = time;
    end when;
  end Periodic;

  block RepeatingSequence "Joins its points by straight lines, and begins again at time 0 and after the last point"
    extends Periodic(caption = "repeat", cycle = times[end] - times[1], y = Tables.along(values, Tables.locate(times, times[1] + elapsed)));
    parameter Units.Time times[:] = {0, 2};
    parameter Real values[size(times, 1)] = {0, 2};
  end RepeatingSequence;

  block SignalGenerator
    extends Periodic(caption = "wave", cycle = 1 / f);
    parameter Wave wave = Wave.sine annotation(Evaluate = true);
    parameter Real amplitude = 1;
    parameter Units.Frequency f(min = 0) = 1;
  equation
    y = amplitude * (if wave == Wave.sine then sin(2 * Units.pi * f * time) elseif wave == Wave.sawtooth then 2 * f * elapsed - 1
      elseif time < began + cycle / 2 then 1 else -1);
  end SignalGenerator;

  partial block Noise "Has a stream of its own, which follows the seed of the run"
    extends Bases.Source(caption = "random", y = Events.Random.draw(distribution, randomKey() + seed, max(ticks, 1)));
    extends Bases.Counting;
    parameter Integer seed = 0 "Chooses another stream";
  protected
    parameter Events.Random.Distribution distribution;
  end Noise;

  block NormalRandom
    extends Noise(distribution = Events.Random.normal(mean, sqrt(variance)));
    parameter Real mean = 0, variance(min = 0) = 1;
  end NormalRandom;

  block UniformRandom
    extends Noise(distribution = Events.Random.uniform(lower, upper));
    parameter Real lower = -1, upper(min = lower) = 1;
  end UniformRandom;

  block FromDataFile "Plays back what Sinks.ToDataFile wrote, with straight lines between its rows"
    extends Bases.Block(caption = "from file");
    parameter String file;
    parameter Integer n(min = 1) = 1;
    Signals.RealOutput y[n] = table.y annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    Data.CsvSignal table(file = file, columns = {"u" + String(k) for k in 1:n}, decimalMark = ".");
  end FromDataFile;
end Sources;
