using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>No one sorting suits all the branches of an if-equation, so it must be taken as a dynamic if.</summary>
public sealed class BranchesDifferException(SourceSpan ifEquation)
    : EqSimException(CausalityCodes.ChangingStructure, "the branches of this if-equation cannot be solved for the same variables", ifEquation, "write dynamic if")
{
    public SourceSpan IfEquation { get; } = ifEquation;
}
