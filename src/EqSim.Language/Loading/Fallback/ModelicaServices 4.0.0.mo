package ModelicaServices "For the Modelica Standard Library up to 4.0.0"
  extends EqSimServices;

  package Machine "Models of that time take squares and products of these, which the limits of doubles would not survive"
    final constant Real eps = 1e-15;
    final constant Real small = 1e-60;
    final constant Real inf = 1e60;
    final constant Integer Integer_inf = 2147483647;
  end Machine;

  annotation(version = "4.0.0");
end ModelicaServices;
