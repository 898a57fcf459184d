namespace EqSim.Equations;

/// <summary>Whether a value can be given from outside, and if not, why.</summary>
public enum Settability : byte
{
    /// <summary>The equations or the initialisation determine it.</summary>
    Computed,
    Settable,

    /// <summary>Another value needs another translation.</summary>
    Structural,

    /// <summary>Final, or a constant.</summary>
    Final,
}

/// <summary>For which values of a settable parameter translation would have chosen otherwise.</summary>
public enum Retranslation : byte
{
    Never,

    /// <summary>A derivative is divided by it.</summary>
    WhenZero,

    /// <summary>A start value that it gives has lost to another, and wins once it is set.</summary>
    Always,
}

/// <summary>What the variables of one declaration have in common.</summary>
/// <param name="Literals">Those of an enumeration, joined by line feeds so that equal traits compare equal.</param>
/// <param name="MinSlot">Holds the min attribute; -1 if there is none to check. Likewise the max.</param>
/// <param name="IsRateLeftOut">
/// Of a parameter: whether an equation that holds it was differentiated in time, which took it as constant.
/// </param>
public sealed record VariableTraits(
    ScalarType Type,
    Variability Variability,
    PortDirection Direction,
    Settability Settability,
    bool IsProtected,
    bool IsGenerated,
    string Unit,
    string DisplayUnit,
    string Description,
    string Literals,
    int MinSlot = -1,
    int MaxSlot = -1,
    bool IsRateLeftOut = false,
    Retranslation Retranslation = Retranslation.Never
)
{
    /// <summary>
    /// Whether results leave it out unless asked for it: by HideResult, or else because it is protected.
    /// </summary>
    public bool HidesResult { get; init; } = IsProtected;

    /// <summary>Stands for a part in an array that is kept whole, which the name of an element tells.</summary>
    public const int PartByName = -2;

    /// <summary>The position among <see cref="ModePlan.Parts"/> of the component that they exist with, or -1.</summary>
    public int Part { get; init; } = -1;
}

/// <summary>A named value of a plan.</summary>
/// <param name="IsNegated">Whether it is the negative of what its slot holds.</param>
/// <param name="SettingSlot">Where a value given from outside goes, before the run; -1 if it cannot be given.</param>
public readonly record struct PlanVariable(
    string Name,
    int Slot,
    bool IsNegated,
    int SettingSlot,
    VariableTraits Traits
)
{
    public double Read(double[] values) => IsNegated ? 0 - values[Slot] : values[Slot];
}
