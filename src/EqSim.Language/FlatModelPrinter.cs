using System.Globalization;
using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language;

/// <summary>Writes a flat model that has no sets as Modelica-like text, for people to read.</summary>
public static class FlatModelPrinter
{
    public static string Print(FlatModel model)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        Write(model, text);
        return text.ToString();
    }

    public static void Write(FlatModel model, TextWriter writer)
    {
        writer.WriteLine($"model {model.Name}{Comment(model.Description)}");
        foreach (FlatVariable variable in model.Variables)
        {
            writer.WriteLine($"  {Declaration(model, variable)};{(variable.IsStructural ? " // structural" : "")}");
        }

        foreach (FlatSwitch assumed in model.Structure?.Switches ?? [])
        {
            writer.WriteLine(
                $"  // while {(assumed.Holds ? "true" : "false")}: {Text(model, assumed.Condition, true)}"
            );
        }

        WriteSection(model, "initial equation", model.InitialEquations, model.InitialActions, writer);
        WriteSection(model, "equation", model.Equations, model.Actions, writer);
        writer.WriteLine($"end {model.Name};");
    }

    private static string Comment(string description) => description == "" ? "" : " " + ExprPrinter.Quote(description);

    private static string Text(FlatModel model, Expr value, bool isBoolean = false) =>
        ExprPrinter.Print(value, index => model.Variables[index].Name, isBoolean);

    private static string Declaration(FlatModel model, FlatVariable variable)
    {
        bool isParameter = variable.Variability <= Variability.Parameter;
        string?[] prefixes =
        [
            variable.IsFinal && isParameter ? "final" : null,
            isParameter || (variable.Variability == Variability.Discrete && variable.Type == ScalarType.Real)
                ? Lower(variable.Variability)
                : null,
            variable.Direction == PortDirection.None ? null : Lower(variable.Direction),
            variable.Type == ScalarType.Enumeration
                ? $"enumeration({string.Join(", ", variable.Literals)})"
                : variable.Type.ToString(),
            variable.Name,
        ];
        (string Name, string? Value)[] attributes =
        [
            ("unit", variable.Unit == "" ? null : ExprPrinter.Quote(variable.Unit)),
            ("min", Value(variable.Min)),
            ("max", Value(variable.Max)),
            ("start", Value(variable.Start)),
            ("fixed", variable.Fixed == isParameter ? null : Lower(variable.Fixed)),
            ("nominal", Value(variable.Nominal)),
            (
                "stateSelect",
                variable.StateSelect == StateSelect.Default ? null : "StateSelect." + Lower(variable.StateSelect)
            ),
        ];
        string modifiers = string.Join(
            ", ",
            attributes
                .Where(attribute => attribute.Value is not null)
                .Select(attribute => $"{attribute.Name} = {attribute.Value}")
        );
        return string.Join(" ", prefixes.OfType<string>())
            + (modifiers == "" ? "" : $"({modifiers})")
            + (variable.Binding is null ? "" : " = " + Value(variable.Binding))
            + Comment(variable.Description);

        string? Value(Expr? value) =>
            value is null ? null
            : value.IsConstant && variable.Literals.ElementAtOrDefault(value.Index - 1) is { } literal ? literal
            : Text(model, value, variable.Type == ScalarType.Boolean);

        static string Lower(object word) => word.ToString()!.ToLowerInvariant();
    }

    private static void WriteSection(
        FlatModel model,
        string heading,
        IReadOnlyList<FlatEquation> equations,
        IReadOnlyList<FlatAction> actions,
        TextWriter writer
    )
    {
        if (equations.Count + actions.Count > 0)
        {
            writer.WriteLine(heading);
        }

        foreach (FlatEquation equation in equations)
        {
            bool isBoolean =
                equation.Left.Op == Op.Variable && model.Variables[equation.Left.Index].Type == ScalarType.Boolean;
            string sign = equation.Kind is EquationKind.Assignment or EquationKind.When ? ":=" : "=";
            writer.WriteLine(
                $"  {Text(model, equation.Left)} {sign} {Text(model, equation.Right, isBoolean)};{(equation.Partition is { } clocked ? $" // when {Text(model, clocked.Ticks, true)}" : "")}"
            );
        }

        foreach (FlatAction action in actions)
        {
            string text = action switch
            {
                AssertAction assertion =>
                    $"assert({Text(model, assertion.Condition, true)}, {Text(model, assertion.Message)}"
                        + (assertion.IsWarning.Is(1) ? ", AssertionLevel.warning)" : ")"),
                TerminateAction terminate => $"terminate({Text(model, terminate.Message)})",
                CreateAction create => $"create {create.Population}({create.Site})"
                    + string.Concat(
                        create.Values.Select((value, i) => $"{(i == 0 ? " with" : ",")} {Text(model, value)}")
                    ),
                RemoveAction remove =>
                    $"remove {remove.Population}[{(remove.Position is null ? ":" : Text(model, remove.Position))}]",
                SendAction send =>
                    $"send {send.Route.Port}({string.Join(", ", send.Values.Select(value => Text(model, value)))})"
                        + (send.Delay.IsZero ? "" : $" after {Text(model, send.Delay)}")
                        + string.Concat(
                            send.Route.Receivers.Select(port => " to " + model.Structure!.Ports[port].Name)
                        ),
                ModeAction mode => $"switch to {Text(model, mode.Wanted)}",
                ReinitAction reinit => $"reinit({Text(model, reinit.State)}, {Text(model, reinit.Value)})",
                _ => Text(model, ((CallAction)action).Call),
            };
            writer.WriteLine(
                action.Guard.Is(1) ? $"  {text};" : $"  if {Text(model, action.Guard, true)} then {text}; end if;"
            );
        }
    }
}
