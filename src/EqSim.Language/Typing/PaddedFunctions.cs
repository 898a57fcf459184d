using EqSim.Equations;
using EqSim.Functions.Tree;

namespace EqSim.Language.Typing;

/// <summary>
/// A record whose arrays may be longer than they count. After its fields come the true sizes of each, dimension by
/// dimension.
/// </summary>
internal sealed class PaddedRecordType(RecordType original)
    : RecordType(
        original.Name,
        [
            .. original.Fields.Select(field => field with { Type = Of(field.Type) }),
            .. original.Fields.SelectMany(field =>
                Enumerable.Range(0, field.Type.Rank).Select(i => new Field(SizeName(field, i), DataType.Integer))
            ),
        ]
    )
{
    public RecordType Original { get; } = original;

    public static DataType Of(DataType type) =>
        type.Element is RecordType record ? new(new PaddedRecordType(record), type.Rank) : type;

    /// <summary>Whether it is, or holds, an array of records that have arrays.</summary>
    public static bool MayBeRagged(DataType type) =>
        type.Element is RecordType record
        && record.Fields.Any(field => type.Rank > 0 ? HoldsArray(field.Type) : MayBeRagged(field.Type));

    public static string SizeName(Field field, int dimension) =>
        FormattableString.Invariant($"size({field.Name}, {dimension + 1})");

    private static bool HoldsArray(DataType type) =>
        type.Rank > 0 || (type.Element is RecordType record && record.Fields.Any(field => HoldsArray(field.Type)));
}

/// <summary>
/// Makes versions of functions that take some inputs as padded records, and cut each field to its true size where it is
/// read.
/// </summary>
internal sealed class PaddedFunctions
{
    private readonly Dictionary<(TypedFunction, string Padded), TypedFunction> versions = [];

    /// <param name="isPadded">For each input.</param>
    public TypedFunction Taking(TypedFunction function, bool[] isPadded)
    {
        (TypedFunction, string) key = (function, string.Concat(isPadded));
        if (!versions.TryGetValue(key, out TypedFunction? version))
        {
            Local[] inputs =
            [
                .. function.Inputs.Select(
                    (input, i) => isPadded[i] ? new Local(input.Name, PaddedRecordType.Of(input.Type)) : input
                ),
            ];
            FunctionBody MakeBody() =>
                new BodyRewriter(this, function.Inputs, inputs, function.Outputs).Rewrite(function.Body);

            version = new TypedFunction(function.Name, inputs, function.Outputs, MakeBody, function.Span)
            {
                Purity = function.Purity,
            };
            versions[key] = version;
        }

        return version;
    }

    /// <summary>The body with its own ragged arrays padded, if it has any.</summary>
    public FunctionBody WithLiteralsPadded(FunctionBody body, IReadOnlyList<Local> outputs)
    {
        IEnumerable<TypedExpression> starts = body
            .Declarations.Select(declaration => declaration.Value)
            .OfType<TypedExpression>()
            .SelectMany(TreeWalker.Descendants);
        return starts
            .Concat(TreeWalker.Expressions(body.Statements))
            .Any(node => RaggedLiteral.TryPad(node) is not null)
            ? new BodyRewriter(this, [], [], outputs).Rewrite(body)
            : body;
    }

    private static bool IsPadded(TypedExpression? value) => value?.Type.Element is PaddedRecordType;

    private static TypedExpression FieldOf(TypedExpression padded, int index, SourceSpan span)
    {
        Field field = ((RecordType)padded.Type.Element).Fields[index];
        if (field.Type.Rank == 0)
        {
            return new FieldExpression(padded, index, field.Type.WithRank(padded.Type.Rank), span);
        }

        TypedExpression UsedPart(TypedExpression record)
        {
            TypedExpression UsedRange(int dimension) =>
                Build.OneTo(Build.Field(record, PaddedRecordType.SizeName(field, dimension), span)!);
            var whole = new FieldExpression(record, index, field.Type, span);
            return Build.Index(whole, [.. Enumerable.Range(0, field.Type.Rank).Select(UsedRange)], span);
        }

        return Build.Map([padded], [padded.Type.Rank], records => UsedPart(records[0]), span);
    }

    /// <summary>
    /// The value in its declared type. Where that cannot hold it, because its records differ, the sizes fail their
    /// check in the run.
    /// </summary>
    private static TypedExpression Unpadded(TypedExpression value) =>
        value.Type.Element is not PaddedRecordType { Original: var type }
            ? value
            : Build.Map(
                [value],
                [value.Type.Rank],
                record => new RecordExpression(
                    [.. type.Fields.Select((_, i) => Unpadded(FieldOf(record[0], i, value.Span)))],
                    new DataType(type),
                    value.Span
                ),
                value.Span
            );

    private sealed class BodyRewriter(
        PaddedFunctions functions,
        IReadOnlyList<Local> originals,
        Local[] inputs,
        IReadOnlyList<Local> outputs
    )
    {
        private readonly Dictionary<Local, Local> locals = Enumerable
            .Range(0, inputs.Length)
            .ToDictionary(i => originals[i], i => inputs[i]);

        public FunctionBody Rewrite(FunctionBody body)
        {
            if (body is not { External: null, DerivativeOf: null })
            {
                throw new EqSimException(
                    SemanticCodes.UnsupportedConstruct,
                    "An array of records whose fields differ in size can be passed only to a function that has an algorithm.",
                    body.Declarations[0].Span,
                    "Pass the records one by one."
                );
            }

            HashSet<Local> written =
            [
                .. outputs,
                .. TreeWalker
                    .Targets(body.Statements)
                    .Select(ClauseTyper.RootOf)
                    .OfType<LocalExpression>()
                    .Select(root => root.Local),
            ];
            List<Declaration> declarations =
            [
                .. body.Declarations.Select(declaration => Rewrite(declaration, written.Contains(declaration.Local))),
            ];
            return new FunctionBody(declarations, Rewrite(body.Statements));
        }

        /// <summary>A local that only names a padded value stays padded.</summary>
        private Declaration Rewrite(Declaration declaration, bool isWritten)
        {
            Local local = declaration.Local;
            TypedExpression? value =
                declaration.Value is null ? null
                : isWritten ? Plain(declaration.Value)
                : Argument(declaration.Value);
            if (IsPadded(value))
            {
                locals[local] = new Local(local.Name, value!.Type);
            }

            return new Declaration(
                locals.GetValueOrDefault(local) ?? local,
                [.. declaration.Dimensions.Select(Optional)],
                value,
                declaration.Span
            );
        }

        private List<TypedStatement> Rewrite(IEnumerable<TypedStatement> statements) => [.. statements.Select(Rewrite)];

        private TypedStatement Rewrite(TypedStatement statement)
        {
            if (statement is not ForStatement loop)
            {
                return TreeWalker.MapParts(statement, Plain, Rewrite);
            }

            TypedExpression range = Rewrite(loop.Range);
            return new ForStatement(IteratorOver(range, loop.Iterator), range, Rewrite(loop.Body), loop.Span);
        }

        private Local IteratorOver(TypedExpression range, Local iterator)
        {
            if (!IsPadded(range))
            {
                return iterator;
            }

            var padded = new Local(iterator.Name, range.Type.WithRank(iterator.Type.Rank));
            locals[iterator] = padded;
            return padded;
        }

        private TypedExpression Plain(TypedExpression node) => Unpadded(Rewrite(node));

        private TypedExpression? Optional(TypedExpression? node) => node is null ? null : Plain(node);

        /// <summary>The result may be padded.</summary>
        private TypedExpression Rewrite(TypedExpression node)
        {
            switch (node)
            {
                case LocalExpression local when locals.TryGetValue(local.Local, out Local? replacement):
                    return new LocalExpression(replacement, node.Span);
                case FieldExpression field:
                    TypedExpression records = Rewrite(field.Operand);
                    return IsPadded(records)
                        ? FieldOf(records, field.Field, node.Span)
                        : field with
                        {
                            Operand = records,
                        };
                case IndexExpression index:
                    return Build.Index(Rewrite(index.Operand), [.. index.Subscripts.Select(Optional)], node.Span);
                case BuiltinExpression { Builtin: Builtin.Size } size:
                    return size with { Arguments = [.. size.Arguments.Select(Rewrite)] };
                case ReductionExpression reduction:
                    TypedExpression range = Rewrite(reduction.Range);
                    Local iterator = IteratorOver(range, reduction.Iterator);
                    return reduction with { Iterator = iterator, Range = range, Body = Plain(reduction.Body) };
                case CallExpression { Function: FunctionExpression callee } call:
                    TypedExpression[] arguments = [.. call.Arguments.Select(Argument)];
                    return Build.Call(VersionFor(callee.Function, arguments), arguments, node.Span);
                case FunctionExpression value:
                    TypedExpression?[] bound =
                    [
                        .. value.Bound.Select(argument => argument is null ? null : Argument(argument)),
                    ];
                    return value with { Function = VersionFor(value.Function, bound), Bound = bound };
                default:
                    return TreeWalker.MapChildren(RaggedLiteral.TryPad(node) ?? node, child =>
                        IsPadded(child) ? Rewrite(child) : Plain(child)
                    );
            }
        }

        // What cannot be ragged goes to the function as it was written, with its annotations.
        private TypedExpression Argument(TypedExpression node) =>
            PaddedRecordType.MayBeRagged(node.Type) ? Rewrite(node) : Plain(node);

        private TypedFunction VersionFor(TypedFunction function, TypedExpression?[] arguments)
        {
            bool[] isNew =
            [
                .. arguments.Select(
                    (argument, i) => IsPadded(argument) && function.Inputs[i].Type.Element is not PaddedRecordType
                ),
            ];
            return isNew.Contains(true) ? functions.Taking(function, isNew) : function;
        }
    }
}
