using EqSim.Equations;

namespace EqSim;

/// <summary>The configurations of a model whose structure can change.</summary>
public interface IConfigurations
{
    /// <exception cref="EqSimException">The configuration is unbalanced, singular or wrong in another way.</exception>
    ModelProgram Formulate(ISituation situation);

    /// <summary>The dynamic components and members that a situation's configuration has.</summary>
    IReadOnlyList<string> UnitsOf(ISituation situation);

    /// <summary>Tells of a variable's name whether it is an external object that is made from a parameter.</summary>
    Predicate<string> ObjectsMadeFrom(string parameter, ISituation situation);

    /// <summary>Makes each member of a population part of the configuration from now on.</summary>
    /// <param name="declaration">As in <see cref="FlatRoster.Declaration"/>.</param>
    /// <param name="reason">For <c>explain</c>.</param>
    void Unroll(string declaration, string reason);

    /// <summary>Makes a mode part of the configuration from now on.</summary>
    void Keep(KeepSwitch decision);
}

/// <summary>A change of configuration.</summary>
/// <param name="Causes">What led to it, as in <c>create cars[3]</c>.</param>
public sealed record StructureChange(double Time, IReadOnlyList<string> Causes)
{
    /// <summary>
    /// The members and dynamic components that have come. Known only once the next configuration is entered.
    /// </summary>
    public IReadOnlyList<string> Added { get; init; } = [];

    /// <summary>Those that have gone, likewise.</summary>
    public IReadOnlyList<string> Removed { get; init; } = [];

    /// <summary>With all that has come and gone between two lists of what exists.</summary>
    internal StructureChange Between(List<string> before, List<string> after) =>
        this with
        {
            Added = [.. Added.Union(after.Except(before))],
            Removed = [.. Removed.Union(before.Except(after))],
        };
}
