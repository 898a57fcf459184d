using System.Globalization;
using System.Text;
using EqSim.Functions.Code;
using EqSim.Symbolic;

namespace EqSim.CodeGen;

/// <summary>Writes the terms of one routine as C# expressions, keeping the order of their operations.</summary>
internal sealed class TermWriter(SharedMembers members, LocalNames names)
{
    public const string Library = "global::EqSim.Execution.Values.";
    public const string TensorType = Library + "Tensor";
    public const string ContextType = "global::EqSim.Execution.FunctionContext";

    private enum TermPrecedence
    {
        Conditional,
        Or,
        And,
        Relation,
        Sum,
        Product,
        Unary,
        Primary,
    }

    public string Value(Term term) => Value(term, TermPrecedence.Conditional);

    public string Values(IEnumerable<Term> terms) => string.Join(", ", terms.Select(Value));

    /// <summary>An expression of type bool.</summary>
    public string Condition(Term term) => Condition(term, TermPrecedence.Conditional);

    private static string SignOf(Op relation) =>
        relation switch
        {
            Op.Less => "<",
            Op.LessOrEqual => "<=",
            Op.Equal => "==",
            _ => "!=",
        };

    private static string Wrap((string Text, TermPrecedence Precedence) written, TermPrecedence least) =>
        written.Precedence < least ? $"({written.Text})" : written.Text;

    private string Value(Term term, TermPrecedence least) =>
        Wrap(
            term switch
            {
                Variable variable => (names[variable], TermPrecedence.Primary),
                NumberTerm number => (CSharpText.Literal(number.Value), TermPrecedence.Unary),
                TextTerm text => (
                    $"(double)context.Strings.Intern({CSharpText.Literal(text.Value)})",
                    TermPrecedence.Unary
                ),
                ArrayTerm array => (members.ArrayConstant(array.Value), TermPrecedence.Primary),
                OperationTerm operation when operation.Op.IsLogical() => (
                    $"{Condition(term, TermPrecedence.Or)} ? 1.0 : 0.0",
                    TermPrecedence.Conditional
                ),
                OperationTerm operation => Operation(operation),
                ChoiceTerm { Operands: [var condition, var then, var otherwise] } => (
                    $"{Condition(condition, TermPrecedence.Or)} ? {Value(then, TermPrecedence.Or)} : {Value(otherwise)}",
                    TermPrecedence.Conditional
                ),
                MapTerm map => (
                    $"{Library}Arrays.Map({members.PlaceConstant(map.Place)}, global::EqSim.Symbolic.Op.{map.Op}, {Values(map.Operands)})",
                    TermPrecedence.Primary
                ),
                PrimitiveTerm call => (Primitive(call), TermPrecedence.Primary),
                _ => (Library + "Value.All", TermPrecedence.Primary),
            },
            least
        );

    private string Condition(Term term, TermPrecedence least) =>
        Wrap(
            term switch
            {
                OperationTerm { Op: Op.Not } => (
                    "!" + Condition(term.Operands[0], TermPrecedence.Unary),
                    TermPrecedence.Unary
                ),
                OperationTerm { Op: Op.And } => (
                    $"{Condition(term.Operands[0], TermPrecedence.And)} && {Condition(term.Operands[1], TermPrecedence.And)}",
                    TermPrecedence.And
                ),
                OperationTerm { Op: Op.Or } => (
                    $"{Condition(term.Operands[0], TermPrecedence.Or)} || {Condition(term.Operands[1], TermPrecedence.Or)}",
                    TermPrecedence.Or
                ),
                OperationTerm { Op: var op } when op.IsRelation() => (
                    $"{Value(term.Operands[0], TermPrecedence.Sum)} {SignOf(op)} {Value(term.Operands[1], TermPrecedence.Sum)}",
                    TermPrecedence.Relation
                ),
                _ => ($"{Value(term, TermPrecedence.Sum)} != 0.0", TermPrecedence.Relation),
            },
            least
        );

    private (string, TermPrecedence) Operation(OperationTerm term)
    {
        (string, TermPrecedence) Infix(char sign, TermPrecedence level) =>
            ($"{Value(term.Operands[0], level)} {sign} {Value(term.Operands[1], level + 1)}", level);

        return term.Op switch
        {
            _ when term.Place is not null => (
                $"{Library}Scalars.{term.Op}({members.PlaceConstant(term.Place)}, {Values(term.Operands)})",
                TermPrecedence.Primary
            ),
            Op.Add => Infix('+', TermPrecedence.Sum),
            Op.Subtract => Infix('-', TermPrecedence.Sum),
            Op.Multiply => Infix('*', TermPrecedence.Product),
            Op.Divide => Infix('/', TermPrecedence.Product),
            Op.Negate => ("-" + Value(term.Operands[0], TermPrecedence.Primary), TermPrecedence.Unary),
            Op.Sign => ($"global::EqSim.Symbolic.Arithmetic.Sign({Values(term.Operands)})", TermPrecedence.Primary),
            _ => (
                $"global::System.Math.{(term.Op == Op.Power ? "Pow" : term.Op.ToString())}({Values(term.Operands)})",
                TermPrecedence.Primary
            ),
        };
    }

    private string Primitive(PrimitiveTerm call)
    {
        // Splitting at the braces leaves the template's own text at even positions, and its holes at odd ones.
        string[] parts = call.Primitive.Template.Split('{', '}');
        var text = new StringBuilder();
        for (int index = 0; index < parts.Length; index++)
        {
            string part = parts[index];
            text.Append(
                index % 2 == 0 ? part
                : part == "place" ? members.PlaceConstant(call.Place)
                : part.EndsWith("..", StringComparison.Ordinal) ? Values(call.Operands.Skip(part[0] - '0'))
                : Value(
                    call.Operands[int.Parse(part, CultureInfo.InvariantCulture)],
                    text.Length == 0 ? TermPrecedence.Primary : TermPrecedence.Conditional
                )
            );
        }

        return text.ToString();
    }
}
