using EqSim.Equations;
using EqSim.Execution;
using EqSim.Externals;
using EqSim.Functions.Lowering;
using EqSim.Functions.Tree;

namespace EqSim.Functions.Linking;

/// <summary>Writes the C file through which a model's own external function is called (section 12.9.1).</summary>
internal static class CWrapper
{
    public static NativeFunction For(TypedFunction function, ExternalCall call)
    {
        if (!call.Symbol.All(character => character < 128 && (character == '_' || char.IsLetterOrDigit(character))))
        {
            throw new EqSimException(
                FunctionCodes.BadExternalCode,
                $"{call.Symbol} cannot be the name of a C function.",
                call.Span,
                "Name the C function in the external clause."
            );
        }

        ExternalCall spread = CRecords.Spread(call);
        List<string> types = [];
        List<string> parameters = [];
        List<string> arguments = [];
        List<string> before = [];
        List<string> after = [];
        int next = 0;
        string Slot(TypedExpression value) =>
            FormattableString.Invariant($"({TypeOf(KindOf(value))} *)eqsim_slots[{next++}]");

        string Struct(TypedExpression record)
        {
            string name = FormattableString.Invariant($"eqsim_record{types.Count}");
            types.Add($"typedef {CRecords.Declaration(record.Type, type => TypeOf(KindOf(type)))} {name}_t;");
            before.Add($"{name}_t {name};");
            foreach (
                var (member, slot) in CRecords
                    .MembersOf(record.Type)
                    .Zip(CRecords.ScalarsOf(record), (member, scalar) => (name + member, Slot(scalar)))
            )
            {
                before.Add($"{member} = *{slot};");
                after.Add($"*{slot} = {member};");
            }

            return name;
        }

        foreach (TypedExpression argument in call.Arguments)
        {
            bool isRecord = argument.Type.Element is RecordType;
            bool isPointer = Targets.IsWritable(argument, function) || argument.Type.Rank > 0;
            parameters.Add(isRecord ? "void *" : TypeOf(KindOf(argument)) + (isPointer ? " *" : ""));

            // C has several ways to declare a pointer to these. For other numbers, another type would be read as
            // garbage.
            bool hasManyTypes =
                argument.Type.Rank > 1
                || argument.Type.Element.Scalar is not (ScalarType.Real or ScalarType.Integer or ScalarType.Boolean);
            arguments.Add(
                isRecord
                    ? "(void *)&" + Struct(argument)
                    : (
                        !isPointer ? "*"
                        : hasManyTypes ? "(void *)"
                        : ""
                    ) + Slot(argument)
            );
        }

        // The struct that is returned has the model's own type, whose name is not known here.
        string? returned = call.Result?.Type.Element is RecordType ? Struct(call.Result) : null;
        string result = returned is not null
            ? returned + "_t"
            : TypeOf(call.Result is null ? NativeFunction.Nothing : KindOf(call.Result));
        string invocation = $"{call.Symbol}({string.Join(", ", arguments)});";
        string statement =
            returned is not null
                ? $"__auto_type eqsim_result = {invocation} __builtin_memcpy(&{returned}, &eqsim_result, sizeof {returned});"
            : call.Result is null ? invocation
            : $"*{Slot(call.Result)} = {invocation}";

        // With an Include annotation, the prototype is the model's to give.
        string prototype =
            call.Includes.Count > 0
                ? ""
                : $"{result} {call.Symbol}({(parameters.Count == 0 ? "void" : string.Join(", ", parameters))});";
        string source = $$"""
            #pragma GCC diagnostic error "-Wincompatible-pointer-types"
            #pragma GCC diagnostic error "-Wint-conversion"
            #line 1 "external clause"
            {{string.Join(" ", [.. types, prototype])}}
            static void eqsim_body(void **eqsim_slots) { {{string.Join(" ", [.. before, statement, .. after])}} }
            const char *eqsim_guard(void (*)(void **), void **, void (*)(const char *, int));
            const char *eqsim_call(void **slots, void (*watch)(const char *, int)) { return eqsim_guard(eqsim_body, slots, watch); }

            """;
        return new NativeFunction(
            call.Symbol,
            SignatureOf(function, spread),
            source,
            call.Includes,
            [.. Options(call)]
        );
    }

    public static string SignatureOf(TypedFunction function, ExternalCall call) =>
        new([
            .. call.Arguments.Select(argument =>
                Targets.IsWritable(argument, function) ? char.ToUpperInvariant(KindOf(argument)) : KindOf(argument)
            ),
            call.Result is null ? NativeFunction.Nothing : KindOf(call.Result),
        ]);

    private static char KindOf(TypedExpression value) =>
        value is BuiltinExpression { Builtin: Builtin.Size } ? NativeFunction.Size : KindOf(value.Type);

    private static char KindOf(DataType type) =>
        type.Element.Scalar switch
        {
            ScalarType.Real => NativeFunction.Real,
            ScalarType.Boolean => NativeFunction.Truth,
            ScalarType.String => NativeFunction.Text,
            ScalarType.ExternalObject => NativeFunction.Pointer,
            _ => NativeFunction.Integer,
        };

    private static IEnumerable<string> Options(ExternalCall call)
    {
        string[] platforms = ["linux64", "darwin64", ""];
        List<string> folders =
        [
            .. call.LibraryDirectories.SelectMany(folder =>
                platforms.Select(platform => Path.GetFullPath(Path.Combine(folder, platform)))
            ),
        ];

        // Each tool supplies the standard library's C in its own way, so those names count only where their files are
        // at hand.
        bool IsLinked(string library) =>
            !ExternalCatalog.IsStandardLibrary(library)
            || folders.Exists(folder =>
                File.Exists(Path.Combine(folder, $"lib{library}.a"))
                || File.Exists(Path.Combine(folder, $"lib{library}.so"))
            );

        return
        [
            .. call.IncludeDirectories.Select(folder => "-I" + Path.GetFullPath(folder)),
            .. folders.SelectMany(folder => new[] { "-L" + folder, "-Xlinker", "-rpath", "-Xlinker", folder }),
            .. call.Libraries.Where(IsLinked).Select(library => "-l" + library),
        ];
    }

    private static string TypeOf(char kind) =>
        kind switch
        {
            NativeFunction.Real => "double",
            NativeFunction.Integer or NativeFunction.Truth => "int",
            NativeFunction.Size => "size_t",
            NativeFunction.Text => "const char *",
            NativeFunction.Pointer => "void *",
            _ => "void",
        };
}
