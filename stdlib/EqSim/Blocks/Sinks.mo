within EqSim.Blocks;
package Sinks "Blocks that show and save signals. A relative path starts from the working folder, and a file that exists is replaced"
  import EqSim.Blocks.Files.{begin, join, write};

  partial block Sink
    extends Bases.Block;
    parameter Integer n(min = 1) = 1;
    Signals.RealInput u[n] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
  end Sink;

  block Terminator "Marks an output as unused"
    extends Sink(caption = "end");
  end Terminator;

  block Display "Prints its inputs"
    extends Sink(caption = "display");
    extends Bases.Sampled;
  equation
    when tick then
      write(getInstanceName() + " at " + String(time) + ": " + join(u, ", ", 6), "");
    end when;
  end Display;

  block ToFile "Writes the time and its inputs as text, between tabs"
    extends Sink(caption = "to file");
    extends Bases.Sampled(period = 0.01);
    parameter String file;
  protected
    constant String separator = "\t";
    function header
      input Integer n;
      input String separator;
      output String line = "time";
    algorithm
      for k in 1:n loop
        line := line + separator + "u" + String(k);
      end for;
    end header;
  initial algorithm
    begin(header(n, separator), file);
  equation
    when tick then
      write(join(cat(1, {time}, u), separator), file);
    end when;
  end ToFile;

  block ToDataFile "Writes CSV, which Sources.FromDataFile reads"
    extends ToFile(separator = ",");
  end ToDataFile;

  partial block Graph "Draws each input against one abscissa, as SVG. Until the run has ended, the file holds the samples"
    extends Sink;
    extends Bases.Sampled(period = 0.01);
    parameter String file;
  protected
    Real abscissa;
    Integer count(start = 0, fixed = true);
  initial algorithm
    begin("samples", file);
  algorithm
    when tick then
      write(join(cat(1, {abscissa}, u), " "), file);
      count := count + 1;
    end when;
    when terminal() then
      Files.draw(count, n, file);
    end when;
  end Graph;

  block TimePlot
    extends Graph(caption = "plot", abscissa = time);
  end TimePlot;

  block XYGraph "Draws its inputs against x"
    extends Graph(caption = "XY", abscissa = x);
    Signals.RealInput x annotation(Placement(transformation(origin = {0, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
  end XYGraph;
end Sinks;
