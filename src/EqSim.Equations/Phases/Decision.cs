namespace EqSim.Equations;

/// <summary>The points at which a translation can start again, earliest first.</summary>
public enum Restart
{
    Loading,
    Flattening,
    JudgingSwitches,
    SplittingSets,
    LoweringClocks,
    Sorting,
}

/// <summary>
/// Something that a phase has found out about the model, and that the next attempt must know from its start.
/// </summary>
/// <param name="Restart">The first phase whose result it outdates.</param>
public abstract record Decision(Restart Restart);

/// <summary>A population or an inbox cannot be a roster, so each of its members is part of the configuration.</summary>
/// <param name="Declaration">As in <see cref="FlatRoster.Declaration"/>.</param>
/// <param name="Reason">Completes "it is unrolled because …".</param>
public sealed record UnrollPopulation(string Declaration, string Reason) : Decision(Restart.Flattening)
{
    /// <summary>For an error in the one member that stands for all, which the real members need not have.</summary>
    public static UnrollPopulation Because(string declaration, Diagnostic error) =>
        new(declaration, "with one set of equations for all members, " + error.Message);
}

/// <summary>
/// The equations of a roster are right only with so many members, as those of a chain need a first and a last. While a
/// population has fewer, they are part of the configuration.
/// </summary>
/// <param name="Declaration">As in <see cref="FlatRoster.Declaration"/>.</param>
public sealed record RequireMembers(string Declaration, int Count) : Decision(Restart.Flattening)
{
    /// <summary>A first member, a last and one between, by when conditions on the size have mostly settled.</summary>
    public const int Few = 3;
}

/// <summary>At each tie between two members of a roster, the potential is to pass the other way.</summary>
/// <param name="Declaration">As in <see cref="FlatRoster.Declaration"/>.</param>
public sealed record TurnTies(string Declaration) : Decision(Restart.Flattening);

/// <summary>No one sorting suits all the branches of a plain if-equation, so it is taken as a dynamic if.</summary>
public sealed record MakeIfDynamic(SourceSpan IfEquation) : Decision(Restart.Flattening)
{
    public bool IsOf(SourceSpan span) => span.Start == IfEquation.Start && span.File?.Path == IfEquation.File?.Path;
}

/// <summary>The model has so many switches, or is so large, that it pays to make modes of them.</summary>
public sealed record MergeModes() : Decision(Restart.Flattening);

/// <summary>A structural condition cannot be a mode, so it is part of the configuration.</summary>
/// <param name="Condition">Null for all of them.</param>
/// <param name="Reason">Completes "it is a switch because …".</param>
public sealed record KeepSwitch(SourceSpan? Condition, string Reason) : Decision(Restart.Flattening)
{
    public bool IsOf(SourceSpan? span) =>
        Condition is not { } own || (span?.Start == own.Start && span.Value.File?.Path == own.File?.Path);
}

/// <summary>The flattener is to spell out the elements of arrays.</summary>
/// <param name="Declaration">
/// The full name of one, or of a roster in it, without subscripts; null for all arrays and loops.
/// </param>
/// <param name="Reason">Completes "it is made scalar because …".</param>
public sealed record SpellOutArrays(string? Declaration, string Reason) : Decision(Restart.Flattening);

/// <summary>The model's long arrays hold so many scalars that it pays to keep them whole.</summary>
public sealed record KeepArraysWhole() : Decision(Restart.Flattening);
