using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Takes in a flat model: orders its parameters, and turns fixed start values into initial equations (section 8.6).
/// </summary>
internal static class SystemLoader
{
    /// <param name="frozen">Parameters to replace by these values, because the structure depends on them.</param>
    public static EquationSystem Load(
        FlatModel model,
        ISituation? situation,
        IReadOnlyDictionary<int, double> frozen,
        Obstacles obstacles
    )
    {
        var system = new EquationSystem(model, situation, obstacles);
        SymbolCatalog symbols = system.Symbols;
        Symbol[] declared = [.. symbols.All.Take(model.Variables.Count)];
        Array.ForEach(declared, symbol => ReadAttributes(symbol, model.Variables[symbol.Index]));
        Arrival arrival = system.Arrival;
        system.Equations.AddRange(
            model.Equations.Select(equation => new Equation(
                equation.Left,
                equation.Right,
                equation,
                TargetOf(equation, symbols)
            ))
        );
        system.InitialEquations.AddRange(
            model
                .InitialEquations.Where(equation => arrival.IsNew(equation.Origin))
                .Select(equation => new Equation(equation.Left, equation.Right, equation.Origin))
        );
        system.Actions.AddRange(model.Actions);
        system.RowDivisors.UnionWith(model.RowDivisors);
        system.InitialActions.AddRange(model.InitialActions.Where(action => arrival.IsNew(action.Origin)));
        system.Switches.AddRange(model.Structure?.Switches ?? []);
        if (situation is not null)
        {
            Localise(system, declared);
        }

        GivenCoefficients.Bind(system);
        OrderParameters(system, [.. declared.Where(symbol => symbol.Kind == SymbolKind.Parameter)]);
        foreach (
            Symbol symbol in declared.Where(symbol =>
                symbol.IsVariable && model.Variables[symbol.Index].Fixed && !arrival.IsCarried(symbol)
            )
        )
        {
            Expr variable = symbol.Kind == SymbolKind.Discrete ? model.Pool.Apply(Op.Pre, symbol.Node) : symbol.Node;
            system.InitialEquations.Add(new Equation(variable, symbol.Start ?? model.Pool.Zero, OriginOf(symbol)));
        }

        foreach (Symbol condition in system.Modes.Conditions.Where(condition => !arrival.IsCarried(condition)))
        {
            system.InitialEquations.Add(
                new Equation(model.Pool.Apply(Op.Pre, condition.Node), condition.Node, OriginOf(condition))
            );
        }

        if (frozen.Count > 0)
        {
            Freeze(system, frozen);
        }

        return system;
    }

    public static Origin OriginOf(Symbol symbol) =>
        new(symbol.Root.Declaration?.Span ?? default, "") { Domain = symbol.Domain };

    private static void Localise(EquationSystem system, Symbol[] declared)
    {
        Arrival arrival = system.Arrival;
        EquationSystem.MapAll(system.Equations, equation =>
            equation.Map(side => arrival.Localise(side, equation.Origin, equation.Target))
        );
        EquationSystem.MapAll(system.Actions, action => action.Map(part => arrival.Localise(part, action.Origin)));

        // What initialisation found, or a constructor made, is not computed again.
        foreach (
            Symbol parameter in declared.Where(symbol =>
                symbol.Kind == SymbolKind.Parameter && arrival.IsCarried(symbol)
            )
        )
        {
            if (
                parameter.IsFree
                || parameter.Type == ScalarType.ExternalObject
                || parameter.Binding!.Has(Contents.ImpureCall)
            )
            {
                parameter.Binding = arrival.Before(parameter);
                parameter.IsFree = false;
            }
        }
    }

    private static Symbol? TargetOf(FlatEquation equation, SymbolCatalog symbols) =>
        (equation.Kind, symbols.AsSymbol(equation.Left)) switch
        {
            (EquationKind.When or EquationKind.Assignment, { Kind: SymbolKind.Discrete } target) => target,
            (EquationKind.View, var view) => view,
            _ => null,
        };

    private static void ReadAttributes(Symbol symbol, FlatVariable variable)
    {
        if (variable.Form is VariableForm.Iterator or VariableForm.Replaced or VariableForm.View)
        {
            symbol.Binding = variable.Binding;
            return;
        }

        symbol.Start = variable.Start ?? FallbackStart(variable, symbol.Node.Pool);
        symbol.StartRank =
            variable.Fixed ? StartRank.Fixed
            : variable.Start is null ? StartRank.None
            : variable.StartRank;
        symbol.Nominal = variable.Nominal;
        symbol.StateSelect = variable.StateSelect;
        symbol.IsStructural = variable.IsStructural;
        symbol.IsFree = variable is { Variability: Variability.Parameter, Fixed: false };
        symbol.Binding = symbol.Kind switch
        {
            SymbolKind.Parameter when symbol.IsFree => variable.Binding,
            SymbolKind.Parameter or SymbolKind.Input => variable.Binding ?? symbol.Start ?? symbol.Node.Pool.Zero,
            _ => null,
        };
    }

    // Null stands for zero, which needs no statement.
    private static Expr? FallbackStart(FlatVariable variable, ExprPool pool) =>
        variable.Type != ScalarType.String
        && FlatVariable.FallbackStart(pool, variable.Type, variable.Min, variable.Max) is { IsZero: false } start
            ? start
            : null;

    private static void OrderParameters(EquationSystem system, Symbol[] parameters)
    {
        SymbolCatalog symbols = system.Symbols;
        int[] positions = new int[symbols.Count];
        for (int position = 0; position < parameters.Length; position++)
        {
            positions[parameters[position].Index] = position;
        }

        Func<int, int> positionOf = index =>
            symbols[index] is { Kind: SymbolKind.Parameter, Declaration: not null } ? positions[index] : -1;
        int[][] needs = Array.ConvertAll(parameters, parameter =>
            parameter.Binding is not { } binding || !binding.Has(Contents.Variable)
                ? []
                : Adjacency.Renumbered(symbols.Finder.All(binding), positionOf)
        );
        Predicate<int> isFreeAt = position => parameters[position].IsFree;
        Predicate<int> followsFree = member => isFreeAt(member) || Array.Exists(needs[member], isFreeAt);
        foreach (int[] component in StrongComponents.Of(needs))
        {
            bool isFree = Array.Exists(component, followsFree);
            if (!isFree && (component.Length > 1 || Array.IndexOf(needs[component[0]], component[0]) >= 0))
            {
                string names = StructureErrors.List(component.Select(member => parameters[member].Name));
                system.Obstacles.Reject(
                    Flaw.At(
                        parameters[component[0]],
                        CausalityCodes.ParameterCycle,
                        $"these parameters are defined in terms of themselves: {names}",
                        "give one of them a value, or set fixed = false and state the relation in an initial equation"
                    )
                );
                return;
            }

            foreach (int member in component)
            {
                Symbol parameter = parameters[member];
                parameter.IsFree = isFree;
                if (!isFree && parameter.Binding is not null)
                {
                    system.BoundParameters.Add(parameter);
                }
                else if (parameter.Binding is { } binding)
                {
                    system.InitialEquations.Add(new Equation(parameter.Node, binding, OriginOf(parameter)));
                }
            }
        }
    }

    private static void Freeze(EquationSystem system, IReadOnlyDictionary<int, double> frozen)
    {
        SymbolCatalog symbols = system.Symbols;
        foreach (
            int index in Adjacency.Reach(frozen.Keys, index =>
                symbols[index].Binding is { } binding ? [.. symbols.Finder.All(binding)] : []
            )
        )
        {
            symbols[index].IsStructural = true;
            if (system.Arrival.Situation?.SettingOf(symbols[index].Name) is { } setting)
            {
                symbols[index].Binding = system.Pool.Constant(setting);
            }
        }

        system.Rewrite(
            new Rewriter(Contents.Variable, (node, _) =>
                node.Op == Op.Variable && frozen.TryGetValue(node.Index, out double value)
                    ? system.Pool.Constant(value)
                    : null
            ).Rewrite
        );
    }
}
