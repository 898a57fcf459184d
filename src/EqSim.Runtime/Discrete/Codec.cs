using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Turns the scalars of one type of the model's messages into a C# type, and back.</summary>
internal sealed class Codec<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T>
{
    private static readonly ConditionalWeakTable<MessageType, Codec<T>> Known = [];

    private readonly IReadOnlyList<MessageField> fields;
    private readonly Func<FieldValue[], T> build;
    private readonly Func<T, FieldValue[]> spread;

    private Codec(MessageType type)
    {
        fields = type.Fields;
        if (typeof(T) == typeof(Fields))
        {
            build = values =>
                (T)(object)new Fields(fields.Zip(values, (field, value) => KeyValuePair.Create(field.Name, value)));
            spread = message => ByName((Fields)(object)message!);
        }
        else if (type.IsRecord && MessageScalars.TypeOf(typeof(T)) is null)
        {
            (build, spread) = OfRecord();
        }
        else
        {
            Require(!type.IsRecord && MessageScalars.Fits(typeof(T), fields[0]), "they are different kinds of value");
            build = values => (T)MessageScalars.ToObject(typeof(T), values[0]);
            spread = message => [MessageScalars.FromObject(message)];
        }
    }

    /// <exception cref="MismatchException">The types differ.</exception>
    public static Codec<T> For(MessageType type) => Known.GetValue(type, static type => new Codec<T>(type));

    public T Decode(ReadOnlySpan<double> scalars, StringPool texts)
    {
        var values = new FieldValue[fields.Count];
        for (int i = 0; i < values.Length; i++)
        {
            ScalarType type = fields[i].Type;
            values[i] =
                type == ScalarType.String
                    ? texts[scalars[i]]
                    : new FieldValue(type, scalars[i], fields[i].Literals.ElementAtOrDefault((int)scalars[i] - 1));
        }

        return build(values);
    }

    /// <exception cref="MismatchException">The message does not fit.</exception>
    public double[] Encode(T message, StringPool texts) =>
        [
            .. spread(message)
                .Select(
                    (value, i) =>
                        fields[i].Type switch
                        {
                            ScalarType.Real when value.IsNumber => value.Number,
                            ScalarType.Integer when value.IsWhole => value.Number,
                            ScalarType.Boolean when value.Type == ScalarType.Boolean => value.Number,
                            ScalarType.String when value.Text is { } text => texts.Intern(text),
                            ScalarType.Enumeration
                                when MessageScalars.LiteralOf(fields[i], value) is > 0 and int number => number,
                            var type => throw new MismatchException(
                                $"{fields[i].Name} is {(type == ScalarType.Enumeration ? "one of " + string.Join(", ", fields[i].Literals) : $"of type {type}")}, and cannot be '{value}'"
                            ),
                        }
                ),
        ];

    private static void Require([DoesNotReturnIf(false)] bool holds, string problem)
    {
        if (!holds)
        {
            throw new MismatchException(problem);
        }
    }

    private FieldValue[] ByName(Fields message)
    {
        string[] names = [.. fields.Select(field => field.Name)];
        string missing = string.Join(", ", names.Except(message.Names));
        string surplus = string.Join(", ", message.Names.Except(names));
        Require(surplus == "", $"there is no field {surplus}, only {string.Join(", ", names)}");
        Require(missing == "", $"the message lacks {missing}");
        return Array.ConvertAll(names, name => message[name]);
    }

    private (Func<FieldValue[], T>, Func<T, FieldValue[]>) OfRecord()
    {
        ConstructorInfo? constructor = typeof(T).GetConstructors().MaxBy(candidate => candidate.GetParameters().Length);
        string?[] parameters = [.. constructor?.GetParameters().Select(parameter => parameter.Name) ?? []];
        Require(constructor is not null || typeof(T).IsValueType, $"{typeof(T).Name} has no public constructor");
        EncodedProperty[] parts =
        [
            .. typeof(T)
                .GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .Select(property =>
                    (
                        Property: property,
                        Argument: Array.FindIndex(parameters, name => MessageScalars.AreSame(name, property.Name))
                    )
                )
                .Where(found => found.Argument >= 0 || found.Property.SetMethod is { IsPublic: true })
                .Select(found => PartOf(found.Property, found.Argument)),
        ];
        string missing = string.Join(
            ", ",
            Enumerable
                .Range(0, fields.Count)
                .Except(parts.SelectMany(part => part.Places))
                .Select(place => fields[place].Name)
        );
        Require(missing == "", $"{typeof(T).Name} has no property for {missing}");
        Require(
            parts.Count(part => part.Argument >= 0) == parameters.Length,
            $"the constructor of {typeof(T).Name} takes more than its properties"
        );
        return (Build, Spread);

        T Build(FieldValue[] values)
        {
            object?[] arguments = new object?[parameters.Length];
            foreach (EncodedProperty part in parts.Where(part => part.Argument >= 0))
            {
                arguments[part.Argument] = part.Read(values);
            }

            object message = constructor?.Invoke(BindingFlags.DoNotWrapExceptions, null, arguments, null)
                ?? default(T)!;
            foreach (EncodedProperty part in parts.Where(part => part.Argument < 0))
            {
                part.Property.SetValue(message, part.Read(values));
            }

            return (T)message;
        }

        FieldValue[] Spread(T message)
        {
            var values = new FieldValue[fields.Count];
            Array.ForEach(parts, part => part.Write(part.Property.GetValue(message), values));
            return values;
        }
    }

    private EncodedProperty PartOf(PropertyInfo property, int argument)
    {
        Type? element = property.PropertyType.IsSZArray ? property.PropertyType.GetElementType() : null;
        bool IsPart(string name) =>
            element is null
                ? MessageScalars.AreSame(name, property.Name)
                : name.EndsWith(']') && MessageScalars.AreSame(name[..name.LastIndexOf('[')], property.Name);
        int[] places = [.. Enumerable.Range(0, fields.Count).Where(place => IsPart(fields[place].Name))];
        Require(
            MessageScalars.TypeOf(element ?? property.PropertyType) is not null,
            $"{property.Name} is neither a simple value nor an array of them"
        );
        Require(
            places.Length > 0,
            $"there is no field for {property.Name}, only {string.Join(", ", fields.Select(field => field.Name))}"
        );
        Require(element is not null || places.Length == 1, $"{property.Name} could be more than one field");
        Require(
            MessageScalars.Fits(element ?? property.PropertyType, fields[places[0]]),
            $"{fields[places[0]].Name} is of type {fields[places[0]].Type}, and {property.Name} is not"
        );
        return new EncodedProperty(property, argument, element, places);
    }

    /// <param name="Argument">Its place in the constructor, or -1.</param>
    /// <param name="Element">Set if it is an array.</param>
    private sealed record EncodedProperty(PropertyInfo Property, int Argument, Type? Element, int[] Places)
    {
        public object Read(FieldValue[] values)
        {
            if (Element is null)
            {
                return MessageScalars.ToObject(Property.PropertyType, values[Places[0]]);
            }

            var elements = Array.CreateInstanceFromArrayType(Property.PropertyType, Places.Length);
            for (int i = 0; i < Places.Length; i++)
            {
                elements.SetValue(MessageScalars.ToObject(Element, values[Places[i]]), i);
            }

            return elements;
        }

        public void Write(object? value, FieldValue[] values)
        {
            if (Element is not null && (value as Array)?.Length != Places.Length)
            {
                throw new MismatchException(
                    FormattableString.Invariant($"{Property.Name} must have {Places.Length} elements")
                );
            }

            for (int i = 0; i < Places.Length; i++)
            {
                values[Places[i]] = MessageScalars.FromObject(Element is null ? value : ((Array)value!).GetValue(i));
            }
        }
    }
}

/// <summary>
/// Says how a C# type or message differs from what a port carries. Whoever knows the two ports reports it.
/// </summary>
internal sealed class MismatchException(string problem) : Exception(problem);
