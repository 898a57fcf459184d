package EqSimServices "What the built-in versions of ModelicaServices have in common"
  constant String target = "EqSim";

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
end EqSimServices;
