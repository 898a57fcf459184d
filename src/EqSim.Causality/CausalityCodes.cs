namespace EqSim.Causality;

/// <summary>The diagnostics of causalisation.</summary>
public static class CausalityCodes
{
    /// <summary>The numbers of equations and unknowns differ.</summary>
    public const int Unbalanced = 3001;

    /// <summary>
    /// The numbers agree, but some equations repeat or contradict others while some variables have none.
    /// </summary>
    public const int Singular = 3002;

    /// <summary>The initial equations leave a variable undetermined.</summary>
    public const int InitializationUnderdetermined = 3003;

    /// <summary>Parameters are defined in terms of each other.</summary>
    public const int ParameterCycle = 3004;

    /// <summary>
    /// A variable cannot be a state although stateSelect or reinit demands it, or must be one although that is
    /// forbidden.
    /// </summary>
    public const int StateDemandUnmet = 3005;

    /// <summary>A discrete variable depends on a continuous one with no event between them.</summary>
    public const int ChangesWithoutEvent = 3006;

    /// <summary>Warning: a section of a network floats, so that only the differences of its potentials count.</summary>
    public const int FloatingLevel = 3007;

    /// <summary>An algebraic loop runs through several sub-clocks or states.</summary>
    public const int LoopAcrossClocks = 3010;

    /// <summary>The equations on a clock need the derivative of a value that comes from outside it.</summary>
    public const int SampledDerivative = 3011;

    /// <summary>Index reduction or der() needs a derivative that is not known.</summary>
    public const int NotDifferentiable = 4301;

    /// <summary>
    /// The branches of an if-expression need different states, which only those of an if-equation may.
    /// </summary>
    public const int ChangingStructure = 4302;
}
