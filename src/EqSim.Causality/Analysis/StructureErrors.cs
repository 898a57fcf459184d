using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Tells the modeller which equations are too many, which variables have none, and the likely reason.
/// </summary>
internal sealed class StructureErrors(EquationSystem system)
{
    private const int MostListed = 8;

    private readonly SymbolCatalog symbols = system.Symbols;

    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names.Distinct()];
        return string.Join(", ", all.Take(MostListed))
            + (all.Length > MostListed ? $" and {all.Length - MostListed} more" : "");
    }

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>The equation as it was written, or as it is now if it has no text of its own.</summary>
    public static string Text(Origin origin, Func<string> fallback)
    {
        const int Longest = 120;
        string text = string.Join(" ", origin.Span.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return text.Length == 0 ? fallback()
            : text.Length > Longest ? text.Substring(0, Longest) + "…"
            : text;
    }

    public void NotStepwise(Symbol discrete, Equation equation) =>
        system.Obstacles.Reject(
            Flaw.At(
                equation,
                symbols,
                CausalityCodes.ChangesWithoutEvent,
                $"{discrete.Name} is discrete, but this equation lets it change at any time",
                "give it Integers, or Reals that a when-clause sets"
            )
        );

    /// <summary>
    /// For a matching that is as large as can be, yet leaves equations or some of <paramref name="unknowns"/> over.
    /// </summary>
    public void Unmatched(Matching matching, IReadOnlyList<Equation> equations, IEnumerable<Symbol> unknowns)
    {
        int[] unmatched = [.. matching.UnmatchedEquations()];
        List<int> surplus = [.. unmatched];
        foreach (int equation in unmatched.Take(MostListed))
        {
            matching.Augment(equation);
            surplus.AddRange(matching.ReachedEquations);
        }

        var undetermined = matching.Underdetermined(
            unknowns.Select(symbol => symbol.Index).Where(index => matching.EquationOf(index) == Matching.None)
        );

        // An equation with a continuous unknown is never matched to a discrete one, so u = x leaves both itself and a
        // discrete u over.
        foreach (
            Equation equation in surplus
                .Select(index => equations[index])
                .Where(equation => equation.Target is null && symbols.IsContinuous(equation.Residual))
        )
        {
            if (
                Array.Find([symbols.AsSymbol(equation.Left), symbols.AsSymbol(equation.Right)], side =>
                    side is { Kind: SymbolKind.Discrete, IsReal: true } && undetermined.Contains(side.Index)
                ) is
                { } discrete
            )
            {
                NotStepwise(discrete, equation);
                return;
            }
        }

        Singular(
            [.. surplus.Distinct().Select(index => equations[index])],
            unmatched.Length,
            [.. undetermined.Select(index => symbols[index])]
        );
    }

    /// <param name="surplus">Equations of which <paramref name="excess"/> are too many.</param>
    /// <param name="otherCause">A last note, if there is another way to come to this.</param>
    public void Singular(
        IReadOnlyList<Equation> surplus,
        int excess,
        IReadOnlyList<Symbol> undetermined,
        string? otherCause = null
    )
    {
        // An equation of a roster determines only its columns, so the rest must balance by itself unless a roster is
        // out of balance.
        int owner = surplus
            .Select(equation => equation.Origin.Roster)
            .Concat(undetermined.Select(symbol => symbol.Roster))
            .FirstOrDefault(roster => roster > 0);
        bool Counts(int roster) => roster == 0 || owner > 0;
        int equations = (int)
            system
                .Model.Equations.Where(equation => equation.Kind != EquationKind.View && Counts(equation.Origin.Roster))
                .Sum(equation => equation.Origin.Domain.Box.Count);
        int unknowns = (int)
            symbols
                .All.Where(symbol =>
                    symbol
                        is { Declaration.Form: VariableForm.Stored, Kind: SymbolKind.Continuous or SymbolKind.Discrete }
                    && Counts(symbol.Roster)
                )
                .Sum(symbol => symbol.Domain.Box.Count);
        Diagnostic error = Describe(surplus, excess, undetermined, equations, unknowns);
        error = otherCause is null ? error : error with { Notes = [.. error.Notes, new DiagnosticNote(otherCause)] };
        if (equations != unknowns)
        {
            system.Obstacles.Reject(new Flaw(error, owner, Variables: []) { IsCertain = true });
            return;
        }

        // A sum over the rows may determine what they all read, once they are spelt out.
        Expr[] concerned =
        [
            .. surplus.SelectMany(equation => new[] { equation.Left, equation.Right }),
            .. undetermined.Select(symbol => symbol.Node),
        ];
        system.Obstacles.Singular(Flaw.In(concerned, owner, symbols, error));
    }

    private Diagnostic Describe(
        IReadOnlyList<Equation> surplus,
        int excess,
        IReadOnlyList<Symbol> undetermined,
        int equations,
        int unknowns
    )
    {
        var notes = new List<DiagnosticNote>();
        if (undetermined.Count > 0)
        {
            notes.Add(
                new DiagnosticNote(
                    "not determined: "
                        + List(
                            undetermined
                                .Where(symbol => symbol.Kind != SymbolKind.Condition)
                                .Select(symbol => symbol.Name)
                        )
                )
            );
        }

        if (surplus.Count > 0)
        {
            notes.Add(
                new DiagnosticNote(
                    surplus.Count == excess
                        ? "surplus:"
                        : $"{excess} of these {surplus.Count} equations {(excess == 1 ? "is" : "are")} surplus:"
                )
            );
            notes.AddRange(surplus.Take(MostListed).Select(Note));
        }

        List<Origin> origins =
        [
            .. surplus.Select(equation => equation.Origin),
            .. undetermined.Select(Flaw.DeclarationOf),
        ];
        Origin shown = origins.Find(origin =>
            origin.Span.File is not null && origin.Span.File == system.Model.Span.File
        );
        shown = shown.Span.File is null ? origins.FirstOrDefault() with { Span = system.Model.Span } : shown;
        string counts = $"{Count(equations, "equation")} for {Count(unknowns, "unknown")}";
        Diagnostic error = Diagnostic.At(
            shown,
            equations == unknowns ? CausalityCodes.Singular : CausalityCodes.Unbalanced,
            equations == unknowns
                ? $"{system.Model.Name} is singular: its equations do not determine every variable"
                : $"{system.Model.Name} has {counts}",
            Hint(equations - unknowns, surplus, undetermined)
        );
        return error with { Notes = notes };
    }

    private DiagnosticNote Note(Equation equation)
    {
        string now = symbols.Print(equation);
        string written = Text(equation.Origin, () => now);
        string owner = equation.Origin.Component.Length > 0 ? $" in {equation.Origin.Component}" : "";

        // The calls that read a roster are no Modelica.
        var readsRoster = new ExprProperty(Contents.Call, node => DomainFunction.Of(node) is not null);
        bool isPlain = written == now || readsRoster.HoldsIn(equation.Left) || readsRoster.HoldsIn(equation.Right);
        return new DiagnosticNote(
            written + owner + (isPlain ? "" : $", which comes to {now}"),
            equation.Origin.Span.Locate()
        );
    }

    private string Hint(int excess, IReadOnlyList<Equation> surplus, IReadOnlyList<Symbol> undetermined)
    {
        var loose = undetermined.ToHashSet();
        Symbol? Loose(ConnectorRole role) =>
            symbols.All.FirstOrDefault(symbol =>
                symbol.Declaration?.Role == role
                && symbols.Finder.All(symbol.Alias ?? symbol.Node).Exists(index => loose.Contains(symbols[index]))
            );
        if (excess < 0)
        {
            return Loose(ConnectorRole.Signal) is { } signal
                ? $"is an input left unconnected? Nothing gives {signal.Name} a value"
                : $"add {Count(-excess, "equation")} for the undetermined variables, or make those that are known parameters";
        }

        if (excess > 0)
        {
            return $"remove {Count(excess, "equation")}; a declaration with a value, as in Real x = 1, is an equation too";
        }

        if (Loose(ConnectorRole.Potential) is { } potential)
        {
            return $"is a ground missing? Nothing fixes the level of {potential.Name}: connect a ground, or another fixed reference, to its network";
        }

        return Loose(ConnectorRole.Flow) is { } flow
                ? $"are two ideal sources in parallel, or is one short-circuited? Nothing decides the flow {flow.Name}"
            : surplus.Count > 0 ? "replace a surplus equation by one that holds an undetermined variable"
            : "check that no equation repeats another";
    }
}
