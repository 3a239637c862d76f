from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("elections", "0005_letterhead_and_keys"),
    ]

    operations = [
        migrations.AddField(
            model_name="contest",
            name="is_rehearsal",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="contest",
            name="predecessor",
            field=models.JSONField(blank=True, null=True),
        ),
    ]
