within EqSim;
package Electrical "Lumped circuits. Each needs a Ground"
  connector Pin "A terminal"
    Units.Voltage v "Potential";
    flow Units.Current i "Into the component";
  end Pin;

  partial model Branch "Carries one current between two terminals"
    Pin p, n;
    Units.Voltage v "Of p over n";
    Units.Current i "From p through the component to n";
  equation
    v = p.v - n.v;
    p.i = i;
    n.i = -i;
  end Branch;

  model Ground "The point from which potentials are measured"
    Pin p;
  equation
    p.v = 0;
  end Ground;

  model Resistor "Obeys Ohm's law"
    extends Branch;
    parameter Units.Resistance R(start = 1);
  equation
    v = R * i;
  end Resistor;

  model Capacitor "Stores charge without loss"
    extends Branch;
    parameter Units.Capacitance C(start = 1);
  equation
    C * der(v) = i;
  end Capacitor;

  model Inductor "Stores flux without loss"
    extends Branch;
    parameter Units.Inductance L(start = 1);
  equation
    L * der(i) = v;
  end Inductor;

  model Diode "Two straight lines that meet at the forward voltage"
    extends Branch;
    parameter Units.Voltage Vf = 0.7 "Above which it conducts";
    parameter Units.Resistance Ron = 1e-2 "Slope while it conducts";
    parameter Units.Conductance Goff = 1e-8 "Leakage while it blocks";
    Boolean conducts(start = false);
  equation
    conducts = v > Vf;
    i = if conducts then Goff * Vf + (v - Vf) / Ron else Goff * v;
  end Diode;

  model ConstantVoltage "An ideal battery"
    extends Branch;
    parameter Units.Voltage V(start = 1);
  equation
    v = V;
  end ConstantVoltage;

  model StepVoltage "No voltage at first, then a constant one"
    extends Branch;
    parameter Units.Voltage V(start = 1);
    parameter Units.Time at = 0 "When it switches on";
  equation
    v = if time >= at then V else 0;
  end StepVoltage;

  model SineVoltage "An ideal alternating source"
    extends Branch;
    parameter Units.Voltage V(start = 1) "Peak value";
    parameter Units.Frequency f(start = 1);
    parameter Units.Angle phase = 0 "At time 0";
  equation
    v = V * sin(2 * Units.pi * f * time + phase);
  end SineVoltage;

  model ConstantCurrent "Drives a current from p through itself to n"
    extends Branch;
    parameter Units.Current I(start = 1);
  equation
    i = I;
  end ConstantCurrent;
end Electrical;
