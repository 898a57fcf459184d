within EqSim;
package Events "Discrete events: jobs that queue and are served, timers, random streams, statistics and DEVS"
  constant Units.Time never = 1e60 "A time that does not come";
  constant Integer unlimited = 1000000000000000 "A number of jobs that is not reached";

  record Job "What flows through generators, queues, servers and sinks"
    Integer id = 0 "Its number at its generator";
    Units.Time born = 0;
    Integer kind = 1 "A router can choose by it";
    Integer priority = 0 "In a queue by priority, the lowest goes first";
    Real work(min = 0) = 1 "Multiplies each service time and delay";
  end Job;

  type Discipline = enumeration(fifo "First in, first out", lifo "Last in, first out", priority "The lowest priority, and of those the first in");
  type Rule = enumeration(inTurn, byKind "The way with the number of the job's kind", atRandom "By the weights", leastLoad "Of equal ways, the first") "Of a router";

  partial model Icon "A box with the component's name above it"
    extends Signals.Named;
    annotation(Icon(graphics = {Rectangle(extent = {{-100, -100}, {100, 65}}, fillColor = {255, 248, 225}, fillPattern = FillPattern.Solid)}));
  end Icon;

  annotation(Documentation(info = "Blocks pass Jobs to each other as messages. A port may have several receivers, and each gets a copy.
Jobs that arrive together are taken in the order of their messages. Each block that draws numbers has a stream of its own."));
end Events;
