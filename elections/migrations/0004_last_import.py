import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("elections", "0003_communes_and_candidates"),
    ]

    operations = [
        migrations.CreateModel(
            name="LastImport",
            fields=[
                (
                    "contest",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="elections.contest",
                    ),
                ),
                ("text", models.TextField()),
            ],
        ),
    ]
