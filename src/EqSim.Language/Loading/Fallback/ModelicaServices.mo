package ModelicaServices "What the Modelica Standard Library leaves to the tool; used when no library folder has it"
  constant String target = "EqSim";

  package Machine "Limits of IEEE 754 doubles and 32-bit integers"
    final constant Real eps = 2.220446049250313e-16 "2^(-52)";
    final constant Real small = 2.2250738585072014e-308 "The least normal number";
    final constant Real inf = 1.7976931348623157e308 "The greatest finite number";
    final constant Integer Integer_inf = 2147483647;
  end Machine;

  package Types
    type SolverMethod = String "Names the integration method of a clocked partition";
  end Types;

  package Animation "Nothing is drawn, so these add nothing to their interfaces"
    model Shape
      extends Modelica.Utilities.Internal.PartialModelicaServices.Animation.PartialShape;
    end Shape;

    model Surface
      extends Modelica.Utilities.Internal.PartialModelicaServices.Animation.PartialSurface;
    end Surface;

    model Vector
      extends Modelica.Utilities.Internal.PartialModelicaServices.Animation.PartialVector;
    end Vector;
  end Animation;

  package ExternalReferences
    function loadResource "The compiler turns a modelica:// URI into a path before this is called"
      input String uri;
      output String fileReference;
    external "C" fileReference = EqSim_pathOfUri(uri);
    end loadResource;
  end ExternalReferences;

  package System
    impure function exit "Ends the run"
      input Integer status = 0;
    external "C" exit(status);
    end exit;
  end System;

  annotation(version = "4.1.0");
end ModelicaServices;
