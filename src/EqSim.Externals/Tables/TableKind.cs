namespace EqSim.Externals;

/// <summary>What a table is looked up by. The numbers are those that a usertab function is given.</summary>
public enum TableKind
{
    Time = 0,
    Curves = 1,
    Surface = 2,
}
