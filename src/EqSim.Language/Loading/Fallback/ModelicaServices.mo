package ModelicaServices "What the Modelica Standard Library leaves to the tool; used when no library folder has it"
  extends EqSimServices;

  package Machine "Limits of IEEE 754 doubles and 32-bit integers"
    final constant Real eps = 2.220446049250313e-16 "2^(-52)";
    final constant Real small = 2.2250738585072014e-308 "The least normal number";
    final constant Real inf = 1.7976931348623157e308 "The greatest finite number";
    final constant Integer Integer_inf = 2147483647;
  end Machine;

  annotation(version = "4.1.0");
end ModelicaServices;
